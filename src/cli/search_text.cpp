#include "cli/search_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "app/answers.hpp"
#include "formats/flatzinc/printer.hpp"
#include "formats/linear/printer.hpp"
#include "formats/xcsp3/printer.hpp"
#include "model/names.hpp"
#include "model/result/gap.hpp"
#include "util/io/json.hpp"

namespace tauten::core::cli {
namespace {

std::string describe(const SolveStatistics::SubSolver& subsolver) {
  return fmt::format(
      "{:.3f} deterministic seconds, {} slices, {} failures, {} solutions, {} bounds",
      subsolver.deterministic_seconds, subsolver.slices, subsolver.failures, subsolver.solutions,
      subsolver.bounds);
}

bool is_optimising(const Model& model) {
  return model.objective.goal != Goal::satisfy;
}

std::string objective_text(const Model& model, Int value) {
  return in_file_units(model.objective.units, value).text();
}

/// Appends the bound and the statistics, on lines that open with the format's mark of a comment.
void append_comments(std::string& out, char mark, const Options& options, const Model& model,
                     const SearchResult& result, const Timing& timing) {
  const bool unproved = status_of(model.objective.goal, result) == SolveStatus::satisfiable;
  if (result.bound && (options.statistics || unproved)) {
    out += fmt::format("{} objectiveBound={}\n", mark, objective_text(model, *result.bound));
    if (const auto gap = relative_gap(model.objective.units, result))
      out += fmt::format("{} gap={:.6f}\n", mark, *gap);
  }
  if (!options.statistics) return;
  out += fmt::format("{0} readTime={1:.6f}\n{0} solveTime={2:.6f}\n{0} solutions={3}\n", mark,
                     timing.reading, timing.solving, result.solutions);
  for (const auto& [name, count] : named_counters(result.statistics)) {
    out += fmt::format("{} {}={}\n", mark, name, count);
  }
  const SolveStatistics all = public_statistics(result.statistics, timing.solving);
  out += fmt::format("{} deterministicTime={:.6f}\n", mark, all.deterministic_seconds);
  for (const SolveStatistics::SubSolver& subsolver : all.subsolvers)
    out += fmt::format("{} subsolver {}: {}\n", mark, subsolver.name, describe(subsolver));
}

/// If this is false, only the last solution is printed, at the end.
bool prints_each_solution(const Options& options, const Model& model) {
  if (model.objective.pareto) return true;
  if (is_optimising(model)) return options.all_solutions || options.intermediate;
  return options.all_solutions || options.solution_limit.has_value();
}

class FlatZincText final : public SearchText {
 public:
  FlatZincText(const Options& options, const Model& model)
      : options_(options), printer_(model), each_(prints_each_solution(options, model)) {}

  void found(std::string& out, const Solution& solution) override {
    if (each_) append(out, solution);
  }

  void ended(std::string& out, const SearchResult& result, const Timing& timing) override {
    if (!each_ && result.last) append(out, *result.last);
    out += flatzinc_status_line(is_complete(result), result.last.has_value());
    if (!options_.statistics) return;
    const double setup = std::min(result.statistics.setup_seconds, timing.solving);
    append_flatzinc_statistic(out, "initTime", timing.reading + setup);
    append_flatzinc_statistic(out, "solveTime", timing.solving - setup);
    append_flatzinc_statistic(out, "solutions", result.solutions);
    if (result.last && !result.last->objective.empty()) {
      append_flatzinc_statistic(out, "objective", result.last->objective.front());
    }
    if (result.bound) append_flatzinc_statistic(out, "objectiveBound", *result.bound);
    if (const auto gap = relative_gap({}, result)) append_flatzinc_statistic(out, "gap", *gap);
    for (const auto& [name, count] : named_counters(result.statistics)) {
      append_flatzinc_statistic(out, name, count);
    }
    const SolveStatistics all = public_statistics(result.statistics, timing.solving);
    append_flatzinc_statistic(out, "deterministicTime", all.deterministic_seconds);
    for (const SolveStatistics::SubSolver& subsolver : all.subsolvers)
      out += fmt::format("%%%mzn-stat: subsolver_{}=\"{}\"\n", subsolver.name, describe(subsolver));
    out += kFlatZincStatisticsEnd;
  }

 private:
  void append(std::string& out, const Solution& solution) const {
    if (options_.summary) {
      out += "----------\n";
    } else {
      printer_.append_solution(out, solution.values);
    }
  }

  const Options& options_;
  FlatZincPrinter printer_;
  bool each_;
};

/// The XCSP3 and pseudo-Boolean competitions differ only in how they list the values.
class CompetitionText final : public SearchText {
 public:
  CompetitionText(const Options& options, const Model& model)
      : options_(options), model_(model), each_(prints_each_solution(options, model)) {}

  void found(std::string& out, const Solution& solution) override {
    if (is_optimising(model_)) {
      out += model_.format == Format::opb
                 ? "o " + objective_text(model_, solution.objective.front()) + '\n'
                 : xcsp3_objective_line(model_.objective.shown(solution.objective));
    }
    if (each_) append(out, solution, false);
  }

  void ended(std::string& out, const SearchResult& result, const Timing& timing) override {
    constexpr std::array kStatuses = {Xcsp3Status::satisfiable, Xcsp3Status::optimum,
                                      Xcsp3Status::unsatisfiable, Xcsp3Status::unknown};
    const SolveStatus status = status_of(model_.objective.goal, result);
    out += xcsp3_status_line(kStatuses.at(static_cast<std::size_t>(status)));
    if (each_ && (!is_optimising(model_) || model_.objective.pareto)) {
      out += fmt::format("d FOUND SOLUTIONS {}\nd {} EXPLORATION\n", result.solutions,
                         is_complete(result) ? "COMPLETE" : "INCOMPLETE");
    } else if (result.last) {
      append(out, *result.last, status == SolveStatus::optimal);
    }
    append_comments(out, 'c', options_, model_, result, timing);
  }

 private:
  void append(std::string& out, const Solution& solution, bool optimum) const {
    if (options_.summary) return;
    out += model_.format == Format::opb
               ? opb_solution_lines(model_, solution.values)
               : xcsp3_solution_line(model_, solution.values,
                                     model_.objective.shown(solution.objective), optimum);
  }

  const Options& options_;
  const Model& model_;
  bool each_;
};

/// The answer to an MPS, LP or CP-SAT file is a SOL file, which other solvers take as a starting
/// point.
class SolText final : public SearchText {
 public:
  SolText(const Options& options, const Model& model)
      : options_(options), model_(model), each_(prints_each_solution(options, model)) {}

  void found(std::string& out, const Solution& solution) override {
    if (!each_) return;
    out += fmt::format("# Solution {}\n", ++printed_);
    append(out, solution);
  }

  void ended(std::string& out, const SearchResult& result, const Timing& timing) override {
    out += fmt::format("# Status = {}\n", to_string(status_of(model_.objective.goal, result)));
    if (each_ && !is_optimising(model_)) {
      out += fmt::format("# Solutions = {}{}\n", is_complete(result) ? "" : "at least ",
                         result.solutions);
    }
    append_comments(out, '#', options_, model_, result, timing);
    if (!each_ && result.last) append(out, *result.last);
  }

 private:
  void append(std::string& out, const Solution& solution) const {
    if (is_optimising(model_))
      out += "# Objective value = " + objective_text(model_, solution.objective.front()) + '\n';
    if (!options_.summary) out += sol_lines(model_, solution.values);
  }

  const Options& options_;
  const Model& model_;
  bool each_;
  std::uint64_t printed_ = 0;
};

class JsonText final : public SearchText {
 public:
  JsonText(const Options& options, const Model& model) : options_(options), model_(model) {}

  void found(std::string& /*out*/, const Solution& solution) override {
    if (model_.objective.pareto) front_.push_back(solution);
  }

  void ended(std::string& out, const SearchResult& result, const Timing& timing) override {
    JsonWriter json(out);
    json.open('{').key("status").text(to_string(status_of(model_.objective.goal, result)));
    json.key("complete").boolean(is_complete(result)).key("solutions").integer(result.solutions);
    if (result.last) write_objective(json, *result.last);
    if (result.bound) json.key("bound").number(objective_text(model_, *result.bound));
    if (const auto gap = relative_gap(model_.objective.units, result))
      json.key("gap").decimal(*gap);
    if (result.last && !options_.summary) write_values(json, *result.last);
    if (model_.objective.pareto) {
      json.key("front").open('[');
      for (const Solution& point : front_) {
        write_objective(json.open('{'), point);
        if (!options_.summary) write_values(json, point);
        json.close('}');
      }
      json.close(']');
    }
    json.key("stats").open('{').key("applications").integer(result.statistics.propagations);
    json.key("seconds").decimal(timing.solving);
    for (const auto& [name, count] : named_counters(result.statistics)) {
      json.key(name).integer(count);
    }
    const SolveStatistics all = public_statistics(result.statistics, timing.solving);
    json.key("deterministicSeconds").decimal(all.deterministic_seconds).key("subsolvers").open('{');
    for (const SolveStatistics::SubSolver& own : all.subsolvers) {
      json.key(own.name).open('{').key("deterministicSeconds").decimal(own.deterministic_seconds);
      json.key("slices").integer(own.slices).key("failures").integer(own.failures);
      json.key("solutions").integer(own.solutions).key("bounds").integer(own.bounds).close('}');
    }
    json.close('}').close('}').close('}');
    out += '\n';
  }

 private:
  void write_objective(JsonWriter& json, const Solution& solution) const {
    if (solution.objective.empty()) return;
    const bool is_list = solution.objective.size() > 1 || model_.objective.ranked;
    json.key("objective");
    if (is_list) json.open('[');
    for (const Int value : model_.objective.shown(solution.objective))
      json.number(objective_text(model_, value));
    if (is_list) json.close(']');
  }

  void write_values(JsonWriter& json, const Solution& solution) const {
    write_json_solution(json, model_, solution.values);
    if (model_.soft.empty()) return;
    json.key("broken").open('[');
    for (const SoftConstraint& soft : model_.soft) {
      if (solution.values[soft.broken] != 0) write_json_origin(json, soft.origin);
    }
    json.close(']');
  }

  const Options& options_;
  const Model& model_;
  std::vector<Solution> front_;
};

}  // namespace

void write_json_origin(JsonWriter& json, const Origin& origin) {
  json.open('{').key("index").integer(origin.index).key("line").integer(origin.line);
  json.key("text").text(origin.text).key("file").text(origin.file);
  if (!origin.name.empty()) json.key("name").text(origin.name);
  if (!origin.loop.empty()) {
    json.key("loop").open('{');
    for (const auto& [name, value] : origin.loop) json.key(name).text(value);
    json.close('}');
  }
  json.close('}');
}

void write_json_member(JsonWriter& json, const Declaration& declaration, Int value) {
  const bool member = declaration.value_labels->has(value);
  member ? json.text(label_of(declaration.value_labels, value)) : json.null();
}

void write_json_solution(JsonWriter& json, const Model& model, const Assignment& values) {
  for (const bool labelled : {false, true}) {
    if (labelled && !has_labels(model)) return;
    const auto write = [&](const std::string& name, Term cell, const Declaration& declaration) {
      const Int value = value_in(values, cell);
      const ValueType type = declaration.type;
      json.key(name);
      if (labelled && declaration.value_labels) return write_json_member(json, declaration, value);
      if (type == ValueType::integer) json.integer(value);
      if (type == ValueType::boolean) json.boolean(value != 0);
      if (type == ValueType::symbol) json.text(value_name(model, type, value));
    };
    json.key(labelled ? "named_solution" : "solution").open('{');
    for_each_cell(model, write, labelled);
    json.close('}');
  }
}

std::unique_ptr<SearchText> make_search_text(const Options& options, const Model& model) {
  if (options.json) return std::make_unique<JsonText>(options, model);
  if (model.format == Format::flatzinc) return std::make_unique<FlatZincText>(options, model);
  if (model.format == Format::mps || model.format == Format::lp || model.format == Format::cpsat)
    return std::make_unique<SolText>(options, model);
  return std::make_unique<CompetitionText>(options, model);
}

}  // namespace tauten::core::cli

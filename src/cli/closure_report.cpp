#include "cli/closure_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "app/answers.hpp"
#include "cli/search_text.hpp"
#include "model/describe.hpp"
#include "model/names.hpp"
#include "util/io/json.hpp"

namespace tauten::core::cli {
namespace {

/// The text lists so many variables, relations, ranges or lines, and only counts the rest.
constexpr std::size_t kListedRows = 40;
constexpr std::size_t kListedItems = 8;

bool algorithm_is(const Options& options, bool (*kind)(consistency::Algorithm)) {
  const auto algorithm = find_algorithm(options.algorithm);
  return algorithm && kind(*algorithm);
}

Variable domain_in(std::span<const Variable> variables, Term cell) {
  if (cell.is_constant()) return {IntSet(cell.value(), cell.value())};
  const Variable& variable = variables[cell.id()];
  if (variable.domain.empty()) return {};
  return {variable.domain, variable.open_below, variable.open_above};
}

Variable domain_left(const Closure& closure, Term cell) {
  return closure.inconsistent ? Variable{} : domain_in(closure.variables, cell);
}

/// Counts the values in the declared domains. Returns nothing if a domain is unbounded.
std::optional<Wide> count_values(const Model& model, std::span<const Variable> variables) {
  Wide count = 0;
  for (const Declaration& declaration : model.declarations) {
    for (const Term cell : declaration.cells) {
      if (cell.is_none()) continue;
      const Variable variable = domain_in(variables, cell);
      if (variable.is_open()) return std::nullopt;
      count += variable.domain.size();
    }
  }
  return count;
}

std::string with_commas(Wide number) {
  std::string digits = fmt::format("{}", number);
  for (std::size_t at = digits.size(); at > 3;) digits.insert(at -= 3, 1, ',');
  return digits;
}

std::string counted(Wide number, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(number), noun, number == 1 ? "" : "s");
}

/// Says whether the variable's values are members of an enum, but for the 0 of an absent one.
bool has_members(const Declaration& declaration, const Variable& variable) {
  return declaration.value_labels &&
         variable.domain.size() <= declaration.value_labels->names.size() + 1;
}

std::string describe_domain(const Model& model, const Variable& variable,
                            const Declaration& declaration) {
  std::vector<Range> ranges(variable.domain.ranges().begin(), variable.domain.ranges().end());
  if (declaration.type == ValueType::symbol || has_members(declaration, variable)) {
    ranges.clear();
    for (const Int value : variable.domain.values()) ranges.push_back({value, value});
  }
  const auto name = [&](Int value) { return value_label(model, declaration, value); };
  std::string text;
  for (std::size_t k = 0; k < ranges.size(); ++k) {
    const bool last = k + 1 == ranges.size();
    if (k > 0) text += ' ';
    if (k == kListedItems && !last) {
      text += "...";
      k = ranges.size() - 2;
      continue;
    }
    const std::string low = k == 0 && variable.open_below ? "-inf" : name(ranges[k].min);
    const std::string high = last && variable.open_above ? "inf" : name(ranges[k].max);
    text += low == high ? low : fmt::format("{}..{}", low, high);
  }
  return text;
}

std::string list_narrowed_domains(const Model& model, const Closure& closure) {
  struct Row {
    std::string name, before, after;
  };
  std::vector<Row> rows;
  std::size_t narrowed = 0;
  std::size_t name_width = 0;
  std::size_t before_width = 0;
  const auto add_row = [&](const std::string& name, Term cell, const Declaration& declaration) {
    const Variable before = domain_in(model.variables, cell);
    const Variable after = domain_left(closure, cell);
    if (before.domain == after.domain || ++narrowed > kListedRows) return;
    rows.push_back({name, describe_domain(model, before, declaration),
                    describe_domain(model, after, declaration)});
    name_width = std::max(name_width, name.size());
    before_width = std::max(before_width, rows.back().before.size());
  };
  for_each_cell(model, add_row, true);
  std::string text;
  for (const Row& row : rows) {
    text += fmt::format("{:<{}}  {:<{}}  ->  {}\n", row.name, name_width, row.before, before_width,
                        row.after);
  }
  if (narrowed > rows.size()) {
    text += fmt::format("and {}; --json lists all\n",
                        counted(static_cast<Wide>(narrowed - rows.size()), "more variable"));
  }
  return text;
}

std::string list_names(const Names& names, std::span<const VarId> variables) {
  std::string text;
  for (const VarId x : variables) text.append(text.empty() ? "" : ", ").append(names.of(x, true));
  return text;
}

std::string list_relations(const Model& model, const Closure& closure) {
  struct Enough {};
  const Names names(model);
  std::string text;
  std::size_t listed = 0;
  try {
    closure.for_each_relation([&](const RelationLeft& relation) {
      if (++listed > kListedRows) throw Enough{};
      const std::vector<VarId>& scope = relation.scope;
      text += fmt::format("{}  {}:", list_names(names, scope),
                          counted(static_cast<Wide>(relation.tuples.rows()), "tuple"));
      for (std::size_t row = 0; row < std::min(relation.tuples.rows(), kListedItems); ++row) {
        for (std::size_t k = 0; k < scope.size(); ++k) {
          text += k == 0 ? " (" : ",";
          const Int value = relation.tuples.cells[row * scope.size() + k];
          const Labels labels = names.value_labels_of(scope[k]);
          text +=
              labels ? label_of(labels, value) : value_name(model, names.type_of(scope[k]), value);
        }
        text += ')';
      }
      text += relation.tuples.rows() > kListedItems ? " ...\n" : "\n";
    });
  } catch (const Enough&) {
    text += "and more relations; --json lists all\n";
  }
  return text;
}

std::string list_derived(const Model& model, std::span<const DerivedConstraint> derived) {
  const Names names(model);
  std::string text;
  for (std::size_t k = 0; k < std::min(derived.size(), kListedRows); ++k)
    text += on_one_line(derived[k].text(names)) + '\n';
  if (derived.size() <= kListedRows) return text;
  return text +
         fmt::format("and {}; --json lists all\n",
                     counted(static_cast<Wide>(derived.size() - kListedRows), "more constraint"));
}

std::string list_order(const Model& model, std::span<const VarId> order) {
  return fmt::format("order: {}{}\n",
                     list_names(Names(model), order.first(std::min(order.size(), kListedRows))),
                     order.size() > kListedRows ? ", ...; --json lists all" : "");
}

std::string describe_shrinkage(std::optional<Wide> before, std::optional<Wide> after,
                               std::string_view noun) {
  if (!after) return "some domains are unbounded";
  if (!before) return fmt::format("{} left; no domain is unbounded now", counted(*after, noun));
  return fmt::format("{} left of {} ({} removed)", counted(*after, noun), with_commas(*before),
                     with_commas(*before - *after));
}

std::string describe_skipped(const Model& model, const std::vector<std::uint32_t>& skipped) {
  std::vector<std::uint32_t> lines;
  for (const Constraint& constraint : model.constraints) {
    if (std::binary_search(skipped.begin(), skipped.end(), constraint.source.index) &&
        (lines.empty() || lines.back() != constraint.source.line)) {
      lines.push_back(constraint.source.line);
    }
  }
  std::string text = fmt::format("skipped {} that it cannot use, at line{}",
                                 counted(static_cast<Wide>(skipped.size()), "constraint"),
                                 lines.size() == 1 ? "" : "s");
  for (std::size_t k = 0; k < std::min(lines.size(), kListedItems); ++k) {
    text += fmt::format("{} {}", k == 0 ? "" : ",", lines[k]);
  }
  return lines.size() > kListedItems ? text + ", ..." : text;
}

void write_json_domain(JsonWriter& json, const Variable& variable) {
  json.open('[');
  for (const Range& range : variable.domain.ranges()) {
    json.open('[');
    variable.open_below&& range.min == variable.domain.min() ? json.null()
                                                             : json.integer(range.min);
    variable.open_above&& range.max == variable.domain.max() ? json.null()
                                                             : json.integer(range.max);
    json.close(']');
  }
  json.close(']');
}

void write_named_domain(JsonWriter& json, const Declaration& declaration,
                        const Variable& variable) {
  if (!has_members(declaration, variable)) return write_json_domain(json, variable);
  json.open('[');
  for (const Int value : variable.domain.values()) write_json_member(json, declaration, value);
  json.close(']');
}

void write_json_names(JsonWriter& json, const Names& names, std::span<const VarId> variables) {
  json.open('[');
  for (const VarId x : variables) json.text(names.of(x));
  json.close(']');
}

void write_json_relation(JsonWriter& json, const Names& names, const RelationLeft& relation) {
  write_json_names(json.open('{').key("scope"), names, relation.scope);
  json.key("tuples").open('[');
  const std::vector<Int>& cells = relation.tuples.cells;
  for (std::size_t start = 0; start < cells.size(); start += relation.scope.size()) {
    json.open('[');
    for (std::size_t k = 0; k < relation.scope.size(); ++k) json.integer(cells[start + k]);
    json.close(']');
  }
  json.close(']').close('}');
}

void write_json_derived(JsonWriter& json, const Names& names, const DerivedConstraint& derived) {
  write_json_names(json.open('{').key("scope"), names, derived.scope);
  json.key("coefficients").open('[');
  for (const Int coefficient : derived.coefficients) json.integer(coefficient);
  json.close(']').key("relation").text(derived.sign()).key("bound").integer(derived.bound);
  json.key("text").text(derived.text(names)).close('}');
}

/// Writes the relations and the constraints that the algorithm derives, and its order.
void write_json_inferences(const ClosureReport& report, JsonWriter& json, std::string& out,
                           Console& console) {
  const Closure& closure = report.closure;
  const bool relations = algorithm_is(report.options, consistency::derives_relations);
  const bool constraints = algorithm_is(report.options, consistency::derives_constraints);
  if (!relations && !constraints) return;
  const Names names(report.model);
  json.key(relations ? "relations" : "derived").open('[');
  if (closure.for_each_relation && !closure.inconsistent) {
    closure.for_each_relation([&](const RelationLeft& relation) {
      write_json_relation(json, names, relation);
      console.print_if_long(out);
    });
  }
  for (const DerivedConstraint& derived : closure.derived) {
    write_json_derived(json, names, derived);
    console.print_if_long(out);
  }
  json.close(']');
  if (!closure.order.empty()) write_json_names(json.key("order"), names, closure.order);
}

}  // namespace

void ClosureReport::print_text(Console& console) const {
  const bool paths =
      algorithm_is(options, consistency::is_path_algorithm) && closure.for_each_relation;
  std::string text;
  if (!options.summary && !closure.inconsistent) {
    text += list_narrowed_domains(model, closure);
    if (closure.for_each_relation) text += list_relations(model, closure);
    if (!closure.derived.empty()) text += list_derived(model, closure.derived);
    if (!closure.order.empty()) text += list_order(model, closure.order);
    if (!text.empty()) text += '\n';
  }
  if (closure.inconsistent) {
    text += "inconsistent: the problem has no solution\n";
  } else {
    const std::optional<Wide> before = count_values(model, model.variables);
    const std::optional<Wide> after = count_values(model, closure.variables);
    text += closure.stopped ? "unknown (stopped before the fixpoint): " : "fixpoint: ";
    if (paths) text += describe_shrinkage(closure.tuples_before, closure.tuples_after, "tuple");
    if (paths && before != after) text += "; ";
    if (!paths || before != after) text += describe_shrinkage(before, after, "value");
    if (algorithm_is(options, consistency::derives_constraints))
      text += fmt::format("; {} derived",
                          counted(static_cast<Wide>(closure.derived.size()), "constraint"));
    text += '\n';
  }
  if (!closure.skipped.empty()) {
    text += fmt::format("{} {}\n", options.algorithm, describe_skipped(model, closure.skipped));
  }
  console.print(fmt::format("{}{} applied {} in {:.3f} s\n", text, options.algorithm,
                            counted(closure.applications, "function"), seconds));
}

void ClosureReport::print_json(Console& console) const {
  const bool paths = algorithm_is(options, consistency::is_path_algorithm);
  std::optional<Wide> size = 0;
  if (!closure.inconsistent && !paths) size = count_values(model, closure.variables);
  if (!closure.inconsistent && paths) {
    size = closure.for_each_relation ? std::optional(closure.tuples_after) : std::nullopt;
  }
  std::string out;
  JsonWriter json(out);
  json.open('{').key("status").text(to_string(status_of(closure)));
  json.key("algorithm").text(options.algorithm).key("size");
  size ? json.integer(*size) : json.null();
  json.key("skipped").integer(closure.skipped.size());
  if (!options.summary) {
    json.key("domains").open('{');
    for_each_cell(model, [&](const std::string& name, Term cell, const Declaration&) {
      write_json_domain(json.key(name), domain_left(closure, cell));
      console.print_if_long(out);
    });
    json.close('}');
  }
  if (!options.summary && has_labels(model)) {
    const auto write = [&](const std::string& name, Term cell, const Declaration& declaration) {
      write_named_domain(json.key(name), declaration, domain_left(closure, cell));
      console.print_if_long(out);
    };
    json.key("named_domains").open('{');
    for_each_cell(model, write, true);
    json.close('}');
  }
  if (!options.summary && !model.symbols.empty()) {
    json.key("symbols").open('[');
    for (const std::string& symbol : model.symbols) json.text(symbol);
    json.close(']');
  }
  if (!options.summary) write_json_inferences(*this, json, out, console);
  json.key("stats").open('{').key("applications").integer(closure.applications);
  json.key("seconds").decimal(seconds).close('}').close('}');
  console.print(out + '\n');
}

}  // namespace tauten::core::cli

#include "app/pages.hpp"

#include <fmt/core.h>

#include "app/answers.hpp"
#include "app/report/page.hpp"
#include "app/search_log.hpp"
#include "explain/derivation.hpp"
#include "model/result/gap.hpp"
#include "tauten/error.hpp"

namespace tauten::core {
namespace {

/// Leaves just the steps that the closure bears out, and adds one for whatever else it removed.
void reconcile(const Model& model, const Closure& closure, std::vector<Inference>& steps) {
  if (closure.inconsistent) {
    const bool shown = !steps.empty() && (!steps.back().variable || steps.back().allowed.empty());
    if (!shown) steps.push_back({.kind = Inference::Kind::searched});
    return;
  }
  constexpr std::uint32_t kDropped = ~std::uint32_t{0};
  std::vector<Variable> replayed = model.variables;
  std::vector<Inference> kept;
  std::vector<std::uint32_t> numbers;
  for (Inference& step : steps) {
    const IntSet* left = step.variable ? &closure.variables[*step.variable].domain : nullptr;
    bool borne_out = left != nullptr && left->intersection(step.allowed) == *left;
    for (std::uint32_t& premise : step.premises) {
      premise = numbers[premise];
      borne_out = borne_out && premise != kDropped;
    }
    numbers.push_back(borne_out ? static_cast<std::uint32_t>(kept.size()) : kDropped);
    if (!borne_out) continue;
    IntSet& domain = replayed[*step.variable].domain;
    domain = domain.intersection(step.allowed);
    kept.push_back(std::move(step));
  }
  for (VarId x = 0; x < replayed.size(); ++x) {
    const IntSet& left = closure.variables[x].domain;
    if (replayed[x].domain == left) continue;
    kept.push_back({.kind = Inference::Kind::searched, .variable = x, .allowed = left});
  }
  steps = std::move(kept);
}

constexpr const char* kByPresolving = "propagation, in steps that were not recorded";

}  // namespace

std::string propagation_page(const Model& model, std::string_view algorithm, const Closure& closure,
                             SolveTrace trace, const std::stop_token& stop) {
  if (!find_algorithm(algorithm)) trace.inferences = trace_propagation(model, stop);
  reconcile(model, closure, trace.inferences);
  return render_page({.model = model,
                      .trace = trace,
                      .command = fmt::format("propagate --algorithm {}", algorithm),
                      .headline = fmt::format("{}: {} functions applied",
                                              to_string(status_of(closure)), closure.applications),
                      .unlisted_cause = algorithm == kExactAlgorithm ? "a search of all solutions"
                                                                     : kByPresolving});
}

SearchPage::SearchPage(const Model& model, const std::stop_token& stop) : model_(model) {
  try {
    root_ = propagate_native(model, stop);
    trace.inferences = trace_propagation(model, stop);
  } catch (const UnsupportedError&) {
    // A search may still find solutions among the values that fit.
    root_.variables = model.variables;
  }
}

std::string SearchPage::finish(const SearchResult& result) {
  reconcile(model_, root_, trace.inferences);
  std::string line(to_string(status_of(model_.objective.goal, result)));
  const ObjectiveUnits& units = model_.objective.units;
  if (result.last && !result.last->objective.empty()) {
    line += ", objective " + objective_text(model_.objective, result.last->objective);
  }
  if (result.bound && !is_complete(result))
    line += ", bound " + in_file_units(units, *result.bound).text();
  line += fmt::format(": {} solution{}, {} failure{}", result.solutions,
                      result.solutions == 1 ? "" : "s", result.statistics.failures,
                      result.statistics.failures == 1 ? "" : "s");
  return render_page({.model = model_,
                      .trace = trace,
                      .command = "solve",
                      .headline = std::move(line),
                      .unlisted_cause = kByPresolving,
                      .solution = result.last ? &result.last->values : nullptr});
}

std::string diagnosis_page(const Model& model, const ExplainResult& diagnosis,
                           const ExplainRequest& request) {
  const SolveTrace trace{.inferences = diagnosis.steps};
  return render_page({.model = model,
                      .trace = trace,
                      .command = request.fix ? "explain --fix" : "explain",
                      .headline = headline(diagnosis, request),
                      .unlisted_cause = "a search too long to show",
                      .solution = diagnosis.solution ? &diagnosis.solution->values : nullptr,
                      .marked = diagnosis.sources});
}

}  // namespace tauten::core

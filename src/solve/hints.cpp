#include "solve/hints.hpp"

#include "cp/subsolvers/hand_over.hpp"
#include "model/check/check.hpp"

namespace tauten::core {
namespace {

constexpr std::string_view kByHint = "hint";

SearchStatus complete_or_repair(SubSolverContext& on, std::span<const Fact> hint) {
  constexpr int kRounds = 40;
  Engine& engine = on.search.engine;
  const Ticks end = 3 * engine.ticks() + 20 * kMillisecond;
  HandOver hand_over(on);
  hand_over.set(hint);
  SearchStatus status = hand_over.complete(kSliceConflicts, &on.h.weighted);
  if (status == SearchStatus::solution || status == SearchStatus::stopped) return status;
  // A repair follows the hint for as long as it can, so it also completes one that is hard.
  on.cdcl.limit_ticks(end - std::min(end, engine.ticks()));
  status = hand_over.repair();
  for (int round = 1;
       round < kRounds && status == SearchStatus::out_of_budget && engine.ticks() < end; ++round) {
    on.cdcl.restart();
    status = hand_over.repair();
  }
  return status;
}

}  // namespace

std::optional<Solution> as_solution(const Model& model, std::span<const Fact> hint) {
  if (hint.size() < model.variables.size()) return std::nullopt;
  Assignment values(model.variables.size());
  std::vector<bool> given(values.size());
  for (const Fact& fact : hint) {
    values[fact.variable] = fact.value;
    given[fact.variable] = true;
  }
  if (std::find(given.begin(), given.end(), false) != given.end() || find_violation(model, values))
    return std::nullopt;
  std::optional<std::vector<Int>> objective = evaluate_objective(model, values);
  if (!objective) return std::nullopt;
  return Solution{std::move(values), std::move(*objective), kByHint};
}

void start_from_hint(const Model& model, const SolverOptions& options, SharedResponse& response) {
  if (std::optional<Solution> whole = as_solution(model, options.hint)) {
    response.report(std::move(*whole));
    return;
  }
  const Presolved presolved = presolve(model, {.stop = response.stop()});
  if (presolved.infeasible) return;
  SolverOptions own = options.for_subproblem();
  own.learning = true;
  own.stop = response.stop();
  own.hint = options.hint;
  own.on_solution = [&](const Solution& solution) { response.report(solution); };
  SharedResponse first(model.objective, own);
  SearchContext context(presolved, own, first);
  context.load(false);
  context.subsolver = kByHint;
  Heuristics heuristics(context);
  CdclSearch cdcl(context, heuristics);
  if (cdcl.search({}, 0) != SearchStatus::out_of_budget) return;
  SubSolverContext on(context, heuristics, cdcl);
  std::vector<Fact> hint = context.hint();
  std::erase_if(hint, [&](const Fact& fact) {
    return !presolved.model.variables[fact.variable].domain.contains(fact.value);
  });
  if (complete_or_repair(on, hint) == SearchStatus::solution) context.report_solution();
  first.rethrow();
}

std::vector<Fact> hint_of(const Assignment& values) {
  std::vector<Fact> hint;
  hint.reserve(values.size());
  for (VarId x = 0; x < values.size(); ++x) hint.push_back({x, Relation::eq, values[x]});
  return hint;
}

}  // namespace tauten::core

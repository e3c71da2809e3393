#include "api/options.hpp"

#include "app/answers.hpp"
#include "model/digest.hpp"
#include "model/result/gap.hpp"

namespace tauten::detail {

SolveCall::SolveCall(const SolveOptions& given, const ModelData& data,
                     const core::Objective& objective)
    : options(solver_options(given)), objective_(objective), handle_of_(data, objective) {
  options.hint = facts_of(given.hint, data);
  options.on_log = given.on_log;
  if (objective.goal != core::Goal::satisfy)
    options.on_event = [this](const core::SearchEvent& event) { note(event); };
  if (given.on_solution)
    options.on_solution = [this, &given](const core::Solution& found) {
      given.on_solution(handle_of_(found));
    };
  if (!given.on_progress) return;
  options.on_progress = [this, &given](const core::SearchStatistics& /*statistics*/) {
    Progress now = history_.empty() ? Progress() : history_.back();
    now.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    given.on_progress(now);
  };
}

void SolveCall::note(const core::SearchEvent& event) {
  const auto shown = [&](Value value) {
    const std::vector<Value> all = objective_.shown(std::vector(objective_.terms.size(), value));
    return core::in_file_units(objective_.units, all[event.stage]).nearest_double();
  };
  Progress& now = history_.emplace_back(Progress{
      .seconds = event.seconds, .stage = event.stage, .subsolver = std::string(event.subsolver)});
  if (event.bound) now.bound = shown(*event.bound);
  if (event.objective.empty()) return;
  now.objective = shown(event.objective[event.stage]);
  if (event.bound)
    now.gap = core::relative_gap(objective_.units, event.objective[event.stage], *event.bound);
}

SolveResult SolveCall::result(const core::SearchResult& found, double seconds) {
  SolveResult result{core::status_of(objective_.goal, found), std::nullopt, found.solutions,
                     core::is_complete(found), whole_bound(objective_, found.bound)};
  if (found.last) result.solution = handle_of_(*found.last);
  if (found.bound)
    result.real_bound = core::in_file_units(objective_.units, *found.bound).nearest_double();
  result.gap = core::relative_gap(objective_.units, found);
  result.stats = core::public_statistics(found.statistics, seconds);
  // The proof of an optimum is no event of its own.
  if (result.status == SolveStatus::optimal && !history_.empty() && history_.back().gap != 0.0) {
    const std::size_t stage = history_.back().stage;
    note({.seconds = seconds,
          .objective = found.last->objective,
          .stage = stage,
          .bound = found.last->objective[stage]});
  }
  result.history = std::move(history_);
  return result;
}

std::vector<core::VarId> ids_of(const ModelData& data, const std::vector<Var>& variables) {
  std::vector<core::VarId> ids;
  for (const Var& variable : variables) {
    const core::Term term = checked_leaf(variable, data.identity, data.model.variables.size());
    if (term.is_variable()) ids.push_back(term.id());
  }
  return ids;
}

core::cubes::Job job_for(const core::Model& model, const core::SolverOptions& options) {
  return {.identity = {options.checkpoint.empty() ? 0 : core::digest_of(model)}};
}

}  // namespace tauten::detail

#include "solve/portfolio.hpp"

namespace tauten::core {
namespace {

using Trait = SubSolverEntry::Trait;

void judge_by_lbd(Scheduler<std::size_t>::Arm& arm, std::uint64_t total, std::uint64_t failures) {
  if (failures == 0) return;
  const double glue = static_cast<double>(total) / static_cast<double>(failures);
  arm.glue = arm.glue == 0 ? glue : 0.8 * arm.glue + 0.2 * glue;
}

}  // namespace

Portfolio::Portfolio(SearchContext& context, Heuristics& heuristics, CdclSearch& cdcl,
                     WorkerConfig config)
    : context_(context),
      shared_(context, heuristics, cdcl),
      config_(std::move(config)),
      subsolvers_(subsolver_table().size()) {
  const bool retractable = context_.objective_activation != kTrue;
  for (std::size_t k = 0; k < subsolvers_.size(); ++k) {
    if (config_.shares[k] != 0 && !(retractable && subsolver_table()[k].is(Trait::kNeedsRoot)))
      waiting_.push_back(k);
  }
  add_subsolvers();
}

void Portfolio::add_subsolvers() {
  const bool has_incumbent = !context_.objective.empty() && !context_.best.empty();
  std::erase_if(waiting_, [&](std::size_t k) {
    const SubSolverEntry& entry = subsolver_table()[k];
    if ((entry.is(Trait::kNeedsIncumbent) && !has_incumbent) ||
        (entry.is(Trait::kNeedsStructure) && !shared_.is_ready_for_structure(scheduler_.spent())) ||
        (entry.is(Trait::kNeedsLp) && !shared_.has_solved_lp())) {
      return false;
    }
    subsolvers_[k] = entry.make(shared_);
    if (subsolvers_[k]) scheduler_.add(k, config_.shares[k]);
    return true;
  });
  assert(!scheduler_.empty());
}

void Portfolio::enter_cube(std::vector<Atom> cube) {
  assert(context_.objective_activation == kTrue);
  shared_.cube = std::move(cube);
  for (const std::unique_ptr<SubSolver>& subsolver : subsolvers_) {
    if (subsolver) subsolver->enter_cube();
  }
}

SearchStatus Portfolio::run(Ticks budget) {
  SearchStatus status = SearchStatus::out_of_budget;
  try {
    for (const Ticks start = scheduler_.spent();
         status == SearchStatus::out_of_budget && scheduler_.spent() - start < budget;) {
      status = run_slice();
    }
  } catch (const Interrupted&) {
    status = SearchStatus::stopped;
  }
  // The trail holds cells of the branchers here.
  return_to_root();
  return status;
}

void Portfolio::return_to_root() {
  Engine& engine = context_.engine;
  if (engine.learning()) return shared_.cdcl.restart();
  engine.backtrack(0);
  engine.store().set_learning(context_.options.learning);
}

SearchStatus Portfolio::advance(Arm& arm) {
  CdclSearch& cdcl = shared_.cdcl;
  // The root must be at its fixpoint before anything is read from it.
  if (const SearchStatus status = cdcl.search({}, 0); status != SearchStatus::out_of_budget)
    return status;
  if (shared_.cube) {
    const bool keeps_to_it = subsolver_table()[arm.strategy].is(Trait::kComplete);
    cdcl.set_base_assumptions(keeps_to_it ? *shared_.cube : std::vector<Atom>());
  }
  // A sub-solver whose conflicts are very dear must not keep the others waiting.
  cdcl.limit_ticks(7500 * kMicrosecond + scheduler_.spent() / 5);
  shared_.h.value_selector.follow(true, true);
  shared_.h.value_selector.reverse(false);
  return subsolvers_[arm.strategy]->advance({arm.slices, scheduler_.spent(), arm.recent_reward});
}

SearchStatus Portfolio::run_slice() {
  context_.synchronize();
  const bool optimising = !context_.objective.empty();
  const IntVar objective = optimising ? context_.objective[0] : context_.engine.constant(0);
  if (optimising && !context_.best.empty())
    shared_.objective_step.note_incumbent(context_.best.value(objective));
  add_subsolvers();

  Arm& arm = scheduler_.next();
  context_.subsolver = subsolver_table()[arm.strategy].name;
  if (context_.options.on_progress) context_.send_progress();
  const Ticks start = context_.engine.ticks();
  const std::uint64_t failures_before = context_.statistics.failures;
  const std::uint64_t glue_before = shared_.cdcl.total_glue();
  const Int bound_before = objective.min();
  SearchStatus status = advance(arm);
  const bool found = status == SearchStatus::solution;
  if (found && !context_.report_solution()) status = SearchStatus::stopped;
  return_to_root();

  const Ticks used = context_.engine.ticks() - start;
  const std::uint64_t failures = context_.statistics.failures - failures_before;
  SubSolverStatistics& account = context_.statistics.subsolvers[arm.strategy];
  ++account.slices;
  account.ticks += used;
  account.failures += failures;
  account.solutions += found ? 1 : 0;
  account.bounds += status == SearchStatus::exhausted || objective.min() > bound_before ? 1 : 0;
  if (status == SearchStatus::exhausted || status == SearchStatus::stopped) return status;
  if (found && !optimising) return status;

  ++context_.statistics.restarts;
  if (subsolver_table()[arm.strategy].is(Trait::kJudgedByLbd)) {
    if (!found) shared_.objective_step.note_miss();
    judge_by_lbd(arm, shared_.cdcl.total_glue() - glue_before, failures);
  }
  if (found) {
    shared_.objective_step.note_improvement(context_.best.value(objective), objective.min(),
                                            failures);
    scheduler_.reward(arm);
    context_.tighten_objective();
  }
  scheduler_.charge(arm, used + kSliceOverhead);
  return SearchStatus::out_of_budget;
}

}  // namespace tauten::core

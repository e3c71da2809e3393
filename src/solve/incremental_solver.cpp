#include "solve/incremental_solver.hpp"

#include <algorithm>

#include "cp/search/branching/hint_brancher.hpp"
#include "model/check/check.hpp"
#include "presolve/extension.hpp"
#include "solve/hints.hpp"
#include "solve/portfolio.hpp"
#include "tauten/error.hpp"

namespace tauten::core {
namespace {

/// An objective is required to be defined, which cannot be taken back.
bool may_be_undefined(const Model& model) {
  for (std::uint32_t node = 0; node < model.expressions.size(); ++node) {
    const Op op = model.expressions.op(Term::node(node));
    if (op == Op::div || op == Op::mod || op == Op::pow) return true;
  }
  return false;
}

std::optional<Fact> only_fact(const Model& model, const std::vector<Constraint>& constraints) {
  if (constraints.size() != 1 || !constraints[0].guard.is_none()) return std::nullopt;
  if (const auto* intension = std::get_if<Intension>(&constraints[0].body)) {
    return as_fact(model, intension->predicate);
  }
  const auto* sum = std::get_if<Linear>(&constraints[0].body);
  if (sum == nullptr || sum->terms.size() != 1 || sum->coefficients[0] != 1 ||
      !sum->terms[0].is_variable() || !sum->condition.operand.is_constant()) {
    return std::nullopt;
  }
  return Fact{sum->terms[0].id(), sum->condition.relation, sum->condition.operand.value()};
}

}  // namespace

/// This holds the engine, and knows how much of the model it has been given.
class IncrementalSolver::LoadedEngine {
 public:
  LoadedEngine(Presolved model, const std::stop_token& stop)
      : presolved(std::move(model)), extension(presolved), context(presolved, options, idle) {
    context.engine.set_stop(stop);
    context.load();
  }

  Presolved presolved;
  Extension extension;
  SolverOptions options;
  SharedResponse idle{Goal::satisfy, options};  // stands in between the queries
  SearchContext context;
  std::vector<Atom> atoms;  // by selector

  [[nodiscard]] bool gained_open_variable() const {
    const auto gained =
        std::span(presolved.original.variables).subspan(presolved.model.variables.size());
    return std::any_of(gained.begin(), gained.end(), std::mem_fn(&Variable::is_open));
  }

  void catch_up(const std::stop_token& stop) {
    if (!extension.is_behind()) return;
    prepare_to_post();
    const bool new_objective = extension.has_new_objective();
    const ConstraintList& constraints = presolved.model.constraints;
    const std::size_t posted = constraints.size();
    extension.catch_up(stop);
    context.mapping.grow();
    context.mapping.make_all();
    for (std::size_t i = posted; i < constraints.size(); ++i) {
      context.engine.poll();
      context.lowering.post(constraints[i]);
    }
    if (new_objective) context.load_objective();
  }

  Atom post_under_selector(const std::vector<Constraint>& constraints) {
    if (const auto fact = only_fact(presolved.original, constraints)) return context.atom_of(*fact);
    Engine& engine = context.engine;
    engine.poll();
    retreat(0);
    const std::size_t domains = engine.store().int_count();
    const Lit on = engine.new_lit();
    const Engine::Guarded where(engine, on);
    for (const Constraint& constraint : constraints) {
      for (const Constraint& part : extension.translate(constraint)) context.lowering.post(part);
    }
    // A literal may have been given a domain, which the weights know nothing of.
    if (engine.store().int_count() != domains) prepare_to_post();
    return on;
  }

  void require(Atom atom) {
    retreat(0);
    context.engine.require(atom);
  }

  fixpoint::Status propagate(std::span<const Selector> on) {
    Engine& engine = context.engine;
    retreat(static_cast<std::size_t>(
        std::mismatch(on.begin(), on.end(), applied_.begin(), applied_.end()).first - on.begin()));
    for (;;) {
      const fixpoint::Status status = engine.propagate();
      if (status == fixpoint::Status::failed && !applied_.empty()) retreat(applied_.size() - 1);
      if (status != fixpoint::Status::fixpoint || applied_.size() == on.size()) return status;
      const Atom atom = atoms[on[applied_.size()]];
      if (engine.store().is_false(atom)) return fixpoint::Status::failed;
      applied_.push_back(on[applied_.size()]);
      engine.store().is_true(atom) ? engine.push_level() : engine.decide(atom);
    }
  }

  /// It returns `out_of_budget` if a search without assumptions had better take over.
  SearchStatus search(const Query& query, SharedResponse& response) {
    retreat(0);
    if (!cdcl_) cdcl_.emplace(context, heuristics_.emplace(context));
    context.begin_query(response);
    std::vector<Atom> assumptions;
    for (const Selector which : query.on) assumptions.push_back(atoms[which]);
    for (const Fact& fact : query.facts) assumptions.push_back(context.atom_of(fact));
    const bool retractable = !assumptions.empty() || !context.objective.empty();
    context.objective_activation = retractable ? context.engine.new_lit() : kTrue;
    if (retractable) assumptions.emplace_back(context.objective_activation);
    cdcl_->set_base_assumptions(std::move(assumptions));

    SearchStatus status =
        response.incumbent() ? SearchStatus::out_of_budget : try_briefly(options.hint);
    if (status == SearchStatus::out_of_budget) status = run_portfolio(!query.on.empty());
    context.finish();
    if (retractable) context.engine.require(~context.objective_activation);
    context.begin_query(idle);
    return status;
  }

  /// After a search that found no solution, this returns selectors that cannot all be on.
  [[nodiscard]] std::vector<Selector> core(std::span<const Selector> on) const {
    std::vector<std::uint32_t> positions = cdcl_->refuted_base_assumptions();
    std::sort(positions.begin(), positions.end());
    std::vector<Selector> selectors;
    for (const std::uint32_t k : positions) {
      if (k < on.size()) selectors.push_back(on[k]);
    }
    return selectors;
  }

 private:
  /// Most queries are easy, and setting up all the sub-solvers would cost more than they do.
  SearchStatus try_briefly(std::span<const Fact> hints) {
    constexpr std::uint64_t kConflicts = 60;
    if (!context.objective.empty() && hints.empty()) return SearchStatus::out_of_budget;
    hints_.atoms.clear();
    hints_.rewind();
    for (const Fact& hint : hints) hints_.atoms.push_back(context.atom_of(hint));
    Heuristics& h = *heuristics_;
    const SearchStatus outcome = cdcl_->search({{&hints_, &h.vsids, &h.rest}}, kConflicts);
    const bool goes_on = outcome == SearchStatus::solution && context.report_solution();
    cdcl_->restart();
    if (!goes_on || context.objective.empty()) return outcome;
    context.tighten_objective();
    return SearchStatus::out_of_budget;
  }

  SearchStatus run_portfolio(bool may_need_core) {
    Portfolio portfolio(context, *heuristics_, *cdcl_);
    if (context.objective.empty()) return portfolio.run();
    const Model& model = presolved.model;
    const Ticks loading =
        kMillisecond + 2 * kMicrosecond * (model.variables.size() + model.constraints.size());
    SearchStatus status = portfolio.run(loading);
    // Only this engine can say which selectors are to blame if there is no solution.
    while (status == SearchStatus::out_of_budget && may_need_core && context.best.empty())
      status = portfolio.run(1);
    return status;
  }

  void retreat(std::size_t levels) {
    context.engine.backtrack(static_cast<std::uint32_t>(levels));
    applied_.resize(std::min(applied_.size(), levels));
  }

  void prepare_to_post() {
    retreat(0);
    cdcl_.reset();
    heuristics_.reset();
  }

  std::optional<Heuristics> heuristics_;
  std::optional<CdclSearch> cdcl_;
  HintBrancher hints_;
  std::vector<Selector> applied_;  // by propagate, one a level
};

IncrementalSolver::IncrementalSolver(const Model& model) : model_(model) {}
IncrementalSolver::~IncrementalSolver() = default;

IncrementalSolver::Selector IncrementalSolver::add(std::vector<Constraint> constraints) {
  entries_.push_back({std::move(constraints)});
  return static_cast<Selector>(entries_.size() - 1);
}

void IncrementalSolver::settle(Selector which, State state) {
  Entry& entry = entries_[which];
  entry.state = state;
  if (state == State::kept) kept_.push_back(which);
  // A fact is its own selector, and is not made false by being dropped.
  if (state == State::kept || !only_fact(model_, entry.constraints)) unsettled_.push_back(which);
  if (state == State::dropped) entry.constraints = std::vector<Constraint>();
}

bool IncrementalSolver::refresh(const std::stop_token& stop) {
  if (loaded_ && (loaded_->gained_open_variable() ||
                  (loaded_->extension.has_new_objective() && may_be_undefined(model_)))) {
    loaded_.reset();
  }
  if (!loaded_) {
    Presolved presolved = presolve(model_, {.stop = stop});
    if (presolved.infeasible || presolved.first_open()) return false;
    loaded_ = std::make_unique<LoadedEngine>(std::move(presolved), stop);
    unsettled_ = kept_;
  }
  loaded_->context.engine.set_stop(stop);
  loaded_->catch_up(stop);
  for (std::size_t k = loaded_->atoms.size(); k < entries_.size(); ++k) {
    const bool dropped = entries_[k].state == State::dropped;
    loaded_->atoms.push_back(dropped ? kFalse
                                     : loaded_->post_under_selector(entries_[k].constraints));
  }
  for (const Selector which : std::exchange(unsettled_, {})) {
    const Atom atom = loaded_->atoms[which];
    loaded_->require(entries_[which].state == State::kept ? atom : ~atom);
  }
  return !loaded_->context.lowering.overflow_line();
}

Model IncrementalSolver::snapshot(std::span<const Selector> on) const {
  Model whole = model_;
  for (const std::span<const Selector> list : {std::span(kept_), on}) {
    for (const Selector which : list) whole.constraints.append(constraints(which));
  }
  return whole;
}

bool IncrementalSolver::meets(std::span<const Selector> on, const Assignment& values) const {
  for (const std::span<const Selector> list : {std::span(kept_), on}) {
    for (const Selector which : list) {
      for (const Constraint& constraint : constraints(which)) {
        if (!holds(model_, constraint, values)) return false;
      }
    }
  }
  return true;
}

bool IncrementalSolver::meets(const Query& query, const Assignment& values) const {
  const auto is_met = [&](const Fact& fact) {
    return fact.allowed().contains(values[fact.variable]);
  };
  return std::all_of(query.facts.begin(), query.facts.end(), is_met) && meets(query.on, values);
}

IncrementalSolver::Answer IncrementalSolver::solve(const Query& query, SolverOptions options) {
  assert(!options.lists_solutions(model_.objective.goal) && options.threads == 1);
  options.free_search = options.learning = true;
  options.on_solution = [&, report = std::move(options.on_solution)](const Solution& solution) {
    if (!meets(query, solution.values))
      throw InternalError("a solution breaks a constraint that was switched on");
    if (report) report(solution);
  };
  SharedResponse response(model_.objective, options);
  if (std::optional<Solution> hinted = as_solution(model_, options.hint);
      hinted && meets(query, hinted->values))
    response.report(std::move(*hinted));
  if (response.closed()) return {response.result()};
  try {
    if (refresh(response.stop())) {
      if (options.seed != loaded_->options.seed) loaded_->context.random = Random(options.seed);
      loaded_->options = options;
      const SearchStatus status = loaded_->search(query, response);
      loaded_->options = {.seed = options.seed};
      if (status == SearchStatus::exhausted) response.prove();
      if (status != SearchStatus::out_of_budget) {
        Answer answer{response.result()};
        if (answer.result.exhausted && !answer.result.last) answer.core = loaded_->core(query.on);
        return answer;
      }
    }
  } catch (const Interrupted&) {
    loaded_.reset();
    return {response.result()};
  } catch (...) {
    loaded_.reset();
    throw;
  }
  Model whole = snapshot(query.on);
  for (const Fact& fact : query.facts) whole.constraints.push_back(fact.as_constraint());
  return {core::solve(whole, options, response), {query.on.begin(), query.on.end()}};
}

Closure IncrementalSolver::propagate(std::span<const Selector> on,
                                     const std::stop_token& stop) try {
  apart_.clear();
  if (!refresh(stop)) {
    Closure closure = propagate_native(snapshot(on), stop);
    apart_ = std::exchange(closure.variables, {});
    return closure;
  }
  const fixpoint::Status status = loaded_->propagate(on);
  return {.inconsistent = status == fixpoint::Status::failed,
          .stopped = status == fixpoint::Status::stopped};
} catch (const Interrupted&) {
  loaded_.reset();
  apart_ = model_.variables;
  return {.stopped = true};
} catch (...) {
  loaded_.reset();
  throw;
}

Variable IncrementalSolver::variable(VarId id) {
  return apart_.empty() ? Variable{loaded_->context.values_of(id)} : apart_[id];
}

}  // namespace tauten::core

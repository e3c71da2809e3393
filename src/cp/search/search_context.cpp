#include "cp/search/search_context.hpp"

#include <algorithm>
#include <numeric>

#include "cp/load/cliques.hpp"
#include "cp/load/energy_rows.hpp"
#include "cp/load/optional_tasks.hpp"
#include "cp/load/parities.hpp"
#include "cp/propagators/linear/relaxation_sources.hpp"
#include "cp/propagators/scheduling/disjunctive.hpp"
#include "cp/propagators/scheduling/resources.hpp"
#include "cp/search/sharing_client.hpp"
#include "tauten/error.hpp"

namespace tauten::core {

SearchContext::SearchContext(const Presolved& source, const SolverOptions& search_options,
                             SharedResponse& shared_response, std::size_t worker)
    : LoadedModel(source, shared_response.stop()),
      options(search_options),
      response(&shared_response),
      random(worker == 0 ? options.seed : Random(options.seed + worker).next()),
      worker_(worker) {}

void SearchContext::load(bool with_cliques) {
  engine.store().set_learning(options.learning);
  engine.set_skipping(options.skipping);
  if (options.trace != nullptr) engine.start_profile();
  if (with_cliques && options.learning) engine.cache<RelaxationSources>().enable();
  engine.cache<Resources>().extra_filtering = with_cliques || options.learning;
  prepare_optional_tasks(lowering);
  post_all();
  if (with_cliques) {
    statistics.cliques = post_disequality_cliques(engine);
    statistics.cliques += post_disjunction_cliques(engine);
    post_not_first_not_last(engine);
  }
  // With an annotation and without learning, the tree is to be that of other solvers.
  if (with_cliques || options.learning) post_parity_systems(lowering);
  load_objective();
  post_energy_rows(engine, objective_sum);
  if (options.known_solution != nullptr) known_.emplace(*this, *options.known_solution);
  for (const Declaration& declaration : model.declarations) {
    for (const Term cell : declaration.cells) {
      if (cell.is_variable()) declared_.push_back(cell.id());
    }
  }
}

void SearchContext::load_objective() {
  objective = lowering.objective();
  objective_sum = {};
  if (objective.empty()) return;
  if (presolved.least_cost) engine.require(objective[0] >= *presolved.least_cost);
  try {
    for (const auto& [weight, term] : presolved.objective)
      objective_sum.add(weight, lowering.sum(term));
    objective_sum.normalise(engine.store());
    if (objective_sum.fits_int()) return;
  } catch (const UnsupportedError&) {
    // The sum is too large to be of use. The variable itself is as true.
  }
  objective_sum = {};
  objective_sum.add(1, objective[0]).normalise(engine.store());
}

std::vector<Fact> SearchContext::hint() const {
  std::vector<Fact> facts;
  facts.reserve(options.hint.size());
  for (const Fact& fact : options.hint) {
    const auto [root, sign, offset] = presolved.postsolve.alias_of(fact.variable);
    facts.push_back({root, Relation::eq, saturate(sign * (Wide{fact.value} - offset))});
  }
  return facts;
}

void SearchContext::begin_query(SharedResponse& next) {
  response = &next;
  seen_.clear();
  best = {};
  subsolver = "search";
  found_ = 0;
  told_bound_.reset();
  statistics = {};
  earlier_propagations_ = engine.propagations();
  earlier_ticks_ = engine.ticks();
}

BranchVar SearchContext::branch_var_of(Atom atom) const {
  const BranchVar var = BranchVar::of(atom);
  if (!atom.is_literal()) return var;
  // A literal with an integer of its own is that integer.
  const Atom meaning = engine.store().meaning(var.lit);
  const bool whole =
      !meaning.is_literal() && meaning.domain().details->top == meaning.domain().base + 1;
  return whole ? BranchVar::of(meaning) : var;
}

std::vector<BranchVar> SearchContext::distinct_branch_vars(const std::vector<VarId>& ids) {
  const Store& store = engine.store();
  std::vector<bool> taken(2 * std::max(store.int_count(), store.lit_count()));
  std::vector<BranchVar> vars;
  for (const VarId id : ids) {
    const BranchVar var = branch_var_of(id);
    if (var.fixed(store) || taken[var.key()]) continue;
    taken[var.key()] = true;
    vars.push_back(var);
  }
  return vars;
}

std::vector<BranchVar> SearchContext::variables() {
  std::vector<VarId> all(model.variables.size());
  std::iota(all.begin(), all.end(), 0);
  return distinct_branch_vars(all);
}

std::vector<BranchVar> SearchContext::branch_vars_of(const Terms& terms) {
  std::vector<VarId> ids;
  for (const Term term : terms) {
    if (term.is_variable()) ids.push_back(term.id());
  }
  return distinct_branch_vars(ids);
}

std::vector<BranchVar> SearchContext::declared() {
  return distinct_branch_vars(declared_);
}

std::vector<BranchVar> SearchContext::decision_variables() {
  const Store& store = engine.store();
  std::vector<bool> computed(2 * std::max(store.int_count(), store.lit_count()));
  for (const IntVar level : objective) computed[BranchVar{&level.domain()}.key()] = true;
  for (VarId v = 0; v < presolved.defined.size(); ++v) {
    if (presolved.defined[v]) computed[branch_var_of(v).key()] = true;
  }
  std::vector<BranchVar> vars = variables();
  std::erase_if(vars, [&](BranchVar var) { return computed[var.key()]; });
  return vars;
}

bool SearchContext::seen_before(const Assignment& values) {
  if (!remembering_ && seen_.empty() && found_ != 0) return false;
  std::string key;
  for (const VarId id : declared_) {
    auto rest = static_cast<std::uint64_t>(values[id] - model.variables[id].domain.min());
    for (; rest >= 128; rest >>= 7) key.push_back(static_cast<char>(rest | 128));
    key.push_back(static_cast<char>(rest));
  }
  // The first is always kept: an enumeration may start afresh after finding it.
  return remembering_ || found_ == 0 ? !seen_.insert(std::move(key)).second : seen_.contains(key);
}

void SearchContext::take_snapshot(Snapshot& snapshot) {
  Store& store = engine.store();
  snapshot.ints.resize(store.int_count());
  snapshot.lits.resize(store.lit_count());
  for (std::size_t i = 0; i < snapshot.ints.size(); ++i) snapshot.ints[i] = store.int_at(i).min();
  for (std::uint32_t i = 0; i < snapshot.lits.size(); ++i)
    snapshot.lits[i] = store.is_true(Lit::from_code(2 * i));
}

bool SearchContext::report_solution() {
  Assignment values;
  values.reserve(model.variables.size());
  for (VarId v = 0; v < model.variables.size(); ++v) values.push_back(mapping.value(v));
  if (objective.empty() && seen_before(values)) return true;
  Solution solution = presolved.solution(std::move(values));
  for (std::size_t i = 0; i < objective.size(); ++i) {
    if (solution.objective[i] != sign() * objective[i].value())
      throw InternalError("a solution's objective failed its check");
  }
  if (!objective.empty() || best.empty()) take_snapshot(best);
  ++found_;
  solution.subsolver = subsolver;
  if (sharing != nullptr) {
    sharing->offer(std::move(solution));
  } else {
    response->report(std::move(solution));
  }
  return !response->closed();
}

void SearchContext::tighten_objective() {
  assert(!best.empty() && engine.store().level() == 0);
  const Engine::Guarded for_now(engine, objective_activation);
  std::vector<Lit> earlier_is_better;
  for (std::size_t i = 0; i < objective.size(); ++i) {
    const Int value = best.value(objective[i]);
    const Atom enough = i + 1 == objective.size() ? objective[i] < value : objective[i] <= value;
    if (i == 0) {
      engine.require(enough);
    } else {
      earlier_is_better.push_back(engine.literal(enough));
      engine.add_clause(earlier_is_better);
      earlier_is_better.pop_back();
    }
    if (i + 1 < objective.size()) earlier_is_better.push_back(engine.literal(objective[i] < value));
  }
}

bool SearchContext::would_adopt(const Solution& solution) const {
  for (std::size_t i = 0; i < objective.size(); ++i) {
    const Int cost = sign() * solution.objective[i];
    if (best.empty() || cost != best.value(objective[i]))
      return best.empty() || cost < best.value(objective[i]);
  }
  return false;
}

// Propagation gives the values of the engine's own variables. They only guide the search, so it
// does no harm if some stay open, or if the root has no room for this solution.
void SearchContext::adopt(const Solution& solution) {
  if (!would_adopt(solution)) return;
  std::vector<Atom> atoms;
  for (VarId v = 0; v < model.variables.size(); ++v) {
    // Presolve may have ruled the value out, and has if the variable is merged.
    if (!model.variables[v].domain.contains(solution.values[v])) continue;
    atoms.push_back(mapping.atom({v, Relation::eq, solution.values[v]}));
  }
  for (std::size_t i = 0; i < objective.size(); ++i)
    atoms.push_back(objective[i] == sign() * solution.objective[i]);
  if (engine.propagate() == fixpoint::Status::fixpoint) {
    engine.push_level();
    const auto impose = [this](Atom atom) { return engine.store().impose(atom, {}); };
    if (std::all_of(atoms.begin(), atoms.end(), impose)) engine.propagate();
  }
  Snapshot values;
  take_snapshot(values);
  engine.backtrack(0);
  for (const Atom atom : atoms) {
    if (atom.is_literal()) {
      values.lits[atom.literal().index()] = !atom.literal().negated();
    } else {
      values.ints[atom.domain().id] = atom.value();
    }
  }
  best = std::move(values);
  tighten_objective();
}

void SearchContext::synchronize() {
  assert(engine.store().level() == 0);
  export_bound();
  if (sharing != nullptr) {
    sharing->import_at_root();
  } else if (const std::shared_ptr<const Solution> incumbent = response->incumbent()) {
    adopt(*incumbent);
  }
  if (known_ && known_->is_wanted(*this)) known_->check_root(engine);
}

Int SearchContext::cutoff() const {
  const IntVar first = objective[0];
  if (objective_activation == kTrue || best.empty()) return first.max();
  return std::max(first.min(), std::min(first.max(), best.value(first) - 1));
}

Int SearchContext::proved_bound() const {
  assert(engine.store().level() == 0);
  return best.empty() ? objective[0].min() : std::min(objective[0].min(), best.value(objective[0]));
}

void SearchContext::export_bound() {
  if (const auto line = lowering.overflow_line()) response->note_overflow(*line);
  if (objective.empty() || told_bound_ == proved_bound()) return;
  told_bound_ = proved_bound();
  response->raise_bound(*told_bound_, subsolver);
}

// Depth-first search narrows the root as it goes, but only by what is proved.
void SearchContext::finish() {
  engine.backtrack(0);
  export_bound();
  update_statistics();
  response->note_end(worker_, statistics, engine.profile());
}

void SearchContext::update_statistics() {
  statistics.ticks = engine.ticks() - earlier_ticks_;
  statistics.propagations = engine.propagations() - earlier_propagations_;
  statistics.variables = engine.store().int_count() - 1;
  statistics.literals = engine.store().lit_count() - 1;
  statistics.propagators = engine.propagator_count();
}

void SearchContext::poll_sharing() const {
  sharing->poll();
}

void SearchContext::send_progress() {
  const auto now = std::chrono::steady_clock::now();
  if (!options.on_progress || now - last_progress_ < std::chrono::milliseconds(250)) return;
  last_progress_ = now;
  update_statistics();
  response->note_progress(worker_, statistics);
}

}  // namespace tauten::core

// A search context is a model loaded into an engine, with the state that the searches on it share.
#pragma once

#include <chrono>
#include <string>
#include <unordered_set>

#include "cp/load/loaded_model.hpp"
#include "cp/search/known_solution.hpp"
#include "cp/search/shared_response.hpp"
#include "util/random.hpp"

namespace tauten::core {

/// A branching variable is a domain or, if it has none, a literal.
struct BranchVar {
  Domain* domain = nullptr;
  Lit lit;

  static BranchVar of(Atom atom) {
    return atom.is_literal() ? BranchVar{nullptr, Lit::from_code(atom.literal().code() & ~1U)}
                             : BranchVar{&atom.domain()};
  }

  [[nodiscard]] IntVar integer() const { return IntVar({*domain, 0}); }
  [[nodiscard]] bool fixed(const Store& store) const {
    return domain != nullptr ? domain->fixed() : store.is_fixed(lit);
  }

  /// Keys are dense, and differ for different variables.
  [[nodiscard]] std::size_t key() const {
    return domain != nullptr ? 2 * std::size_t{domain->id} : 2 * std::size_t{lit.index()} + 1;
  }
};

/// A snapshot holds the engine's values in a solution.
struct Snapshot {
  std::vector<Int> ints;
  std::vector<bool> lits;

  [[nodiscard]] bool empty() const { return ints.empty(); }
  [[nodiscard]] Int value(IntVar x) const {
    return x.side().oriented(ints[x.domain().id]) + x.offset();
  }
};

class SharingClient;

class SearchContext : public LoadedModel {
 public:
  /// The arguments must outlive it. Each worker has random choices of its own.
  SearchContext(const Presolved& source, const SolverOptions& options, SharedResponse& response,
                std::size_t worker = 0);

  /// Loads the model and its objective. Cliques would change the tree of a search annotation, so a
  /// search that follows one does without them. May throw Interrupted.
  void load(bool with_cliques = true);
  void load_objective();

  const SolverOptions& options;
  SharedResponse* response;  // each query of an incremental solver has another
  SearchStatistics statistics;
  Random random;

  /// These are minimised in lexicographic order. The list is empty without an objective.
  IntVars objective;

  /// This is the first objective as a sum, as far as the model's equations spell it out.
  LinearSum objective_sum;

  /// This is the activation literal of the objective cuts. In incremental solving it is assumed, so
  /// that the cuts can be retracted; kTrue makes them permanent.
  Lit objective_activation = kTrue;

  /// These are the engine's values in the incumbent or, without an objective, the first solution.
  Snapshot best;

  /// This is the name of the sub-solver that runs, or last ran, for the log.
  std::string_view subsolver = "search";

  /// Returns the options' hint as facts about the presolved model.
  [[nodiscard]] std::vector<Fact> hint() const;

  /// This leads to the other workers, if there are any.
  SharingClient* sharing = nullptr;

  /// These return the unfixed variables of the model, each once, and those of them that are
  /// declared.
  [[nodiscard]] std::vector<BranchVar> variables();
  [[nodiscard]] std::vector<BranchVar> declared();
  [[nodiscard]] std::vector<BranchVar> branch_vars_of(const Terms& terms);
  [[nodiscard]] BranchVar branch_var_of(VarId variable) {
    return branch_var_of(mapping.current(variable));
  }
  [[nodiscard]] BranchVar branch_var_of(Atom atom) const;

  /// Returns the variables that no constraint computes from others. Once they are fixed, the rest
  /// usually follows by propagation.
  [[nodiscard]] std::vector<BranchVar> decision_variables();

  /// From now on, a solution with the declared values of one seen before is passed over.
  void remember_solutions() { remembering_ = true; }

  /// Forgets the solutions and the statistics, before another search on the same engine.
  void begin_query(SharedResponse& next);

  /// Postsolves, checks and reports the solution, once everything is fixed. Returns false if the
  /// search should stop.
  bool report_solution();

  /// Posts the objective cut, which rules out all that is no better than the incumbent. The search
  /// must be at the root.
  void tighten_objective();

  /// Makes another search's solution the incumbent, and tightens the objective, at the root. One
  /// that is no better is passed over.
  void adopt(const Solution& solution);
  [[nodiscard]] bool would_adopt(const Solution& solution) const;

  /// At the root, this takes up what the others have found, and tells them the bound.
  void synchronize();

  /// Returns the greatest value of the first objective that is still of use. The search must be at
  /// the root.
  [[nodiscard]] Int cutoff() const;

  /// Returns the bound that the root proves on the first objective, in the form that is minimised.
  [[nodiscard]] Int proved_bound() const;

  /// Returns to the root, and gives the response the bound and the statistics.
  void finish();

  /// Checks the clause if the options give a known solution that should satisfy it.
  void audit(std::span<const Lit> learnt) const {
    if (known_ && known_->is_wanted(*this)) known_->check(engine.store(), learnt);
  }

  /// The search calls this at each node. It passes on the statistics a few times a second, and
  /// synchronizes with the other workers.
  void report_progress() {
    if (sharing != nullptr) poll_sharing();
    if (options.on_progress && ++progress_calls_ % 256 == 0) send_progress();
  }
  void send_progress();
  void update_statistics();

 private:
  std::vector<BranchVar> distinct_branch_vars(const std::vector<VarId>& ids);
  void take_snapshot(Snapshot& snapshot);
  bool seen_before(const Assignment& values);
  [[nodiscard]] Int sign() const { return model.objective.goal == Goal::minimize ? 1 : -1; }
  void export_bound();
  void poll_sharing() const;

  const std::size_t worker_;
  std::vector<VarId> declared_;
  std::unordered_set<std::string> seen_;
  bool remembering_ = false;
  std::uint64_t found_ = 0;
  std::uint64_t earlier_propagations_ = 0;  // this and the next are those of earlier queries
  Ticks earlier_ticks_ = 0;
  std::optional<Int> told_bound_;
  std::optional<KnownSolution> known_;
  std::uint64_t progress_calls_ = 0;
  std::chrono::steady_clock::time_point last_progress_ = std::chrono::steady_clock::now();
};

}  // namespace tauten::core

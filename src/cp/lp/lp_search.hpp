// This is what the searches that use the linear relaxation share: its root, and how well it does.
#pragma once

#include "cp/lp/lp_branching.hpp"
#include "cp/search/cdcl_search.hpp"

namespace tauten::core {

class LpSearch {
 public:
  LpSearch(SearchContext& context, CdclSearch& cdcl);

  LpPropagator& lp;
  PseudoCosts pseudo_costs;

  /// Builds and solves the relaxation, and adds rounds of cuts, for about so long. It does so again
  /// once the root has narrowed much. The search must be at the root's fixpoint.
  SearchStatus work_on_root(Ticks budget);
  [[nodiscard]] bool is_root_solved() const { return phase_ == Phase::solved; }

  /// This counts the relaxations that have been built, each with columns of its own.
  [[nodiscard]] std::uint64_t builds() const { return builds_; }
  [[nodiscard]] const std::vector<double>& root_values() const { return root_values_; }
  [[nodiscard]] const std::vector<double>& root_reduced_costs() const {
    return root_reduced_costs_;
  }

  /// Solves the relaxation where the search stands, and propagates. A conflict jumps back.
  SearchStatus solve(Ticks work, bool thorough);

  /// Adds the subtour cuts that the solution violates, and says whether there were any.
  bool cut_subtours();

  /// Returns a branching that takes the first decisions without the relaxation, and the others
  /// with.
  [[nodiscard]] Branching branching(std::vector<Brancher*> first, std::vector<Brancher*> guided);

  /// Says whether the model has an objective, and is made of rows and clauses.
  [[nodiscard]] bool is_integer_program() const { return is_integer_program_; }

  /// Returns the share of the gap that the root's bound closes, or a guess if there is no
  /// incumbent.
  [[nodiscard]] double gap_closed() const;

  [[nodiscard]] double root_bound() const { return root_bound_; }

  /// Returns the deterministic time that a slice should take.
  [[nodiscard]] Ticks slice_budget(Ticks elapsed) const;

  /// Returns the work that one solve in search may take.
  [[nodiscard]] Ticks node_work() const { return kMillisecond + first_solve_work_ / 4; }

  /// Returns a number from 0 to 1 for how much the relaxation adds to propagation.
  [[nodiscard]] double usefulness() const;

  /// Says what share of some conflicts of a search was the relaxation's.
  void note_conflicts(std::uint64_t all, std::uint64_t of_lp);

 private:
  enum class Phase : std::uint8_t { unbuilt, solving, cutting, solved };

  void build();
  [[nodiscard]] Ticks cutting_work() const { return 100 * kMillisecond + first_solve_work_; }
  void begin_cutting();
  bool is_worth_another_round();
  void cut_or_finish();
  void finish_root();

  SearchContext& context_;
  Engine& engine_;
  CdclSearch& cdcl_;
  const bool is_integer_program_;
  Phase phase_ = Phase::unbuilt;
  std::uint64_t builds_ = 0;
  std::vector<double> root_values_;
  std::vector<double> root_reduced_costs_;
  Int objective_max_seen_ = 0;
  std::size_t live_when_cut_ = 0;
  std::uint64_t pivots_seen_ = 0;

  Ticks first_solve_work_ = 0;
  Ticks cutting_since_ = 0;
  int rounds_ = 0;
  int stalled_rounds_ = 0;
  double bound_before_cuts_ = 0;
  double last_bound_ = 0;

  Int bound_without_lp_ = 0;
  double root_bound_ = 0;
  double conflicts_ = 0;  // these two fade
  double lp_conflicts_ = 0;
};

}  // namespace tauten::core

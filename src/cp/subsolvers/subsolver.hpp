// A sub-solver is one way of searching. The portfolio interleaves them on one engine, in time
// slices. To add one, write a class and a function that makes it, and give it a line in the table
// in solve/subsolver_table.cpp.
#pragma once

#include <memory>

#include "cp/search/cdcl_search.hpp"
#include "cp/subsolvers/constraint_graph.hpp"

namespace tauten::core {

namespace local_search {
struct Problem;
}

namespace structure {
struct Structure;
}

/// The shortest time slice of a search has so many conflicts.
inline constexpr std::uint64_t kSliceConflicts = 50;

/// While solutions come easily, each is asked to improve on the last by a growing step. That is
/// known as aggressive bound tightening.
class ObjectiveStep {
 public:
  /// Returns by how much more than 1 the next solution is to improve on the incumbent.
  [[nodiscard]] Int size() const { return size_; }

  void note_incumbent(Int cost) { previous_ = cost; }
  void note_improvement(Int cost, Int bound, std::uint64_t failures);
  void note_miss() { size_ /= 8; }

 private:
  std::optional<Int> previous_;
  Int size_ = 0;
  int easy_solutions_ = 0;  // in a row
};

class LpSearch;

/// This is what the sub-solvers on one engine have in common.
class SubSolverContext {
 public:
  SubSolverContext(SearchContext& search_context, Heuristics& heuristics, CdclSearch& cdcl_search);

  SearchContext& search;
  Heuristics& h;
  CdclSearch& cdcl;

  /// These are the variables of the search annotation, or else those that nothing computes.
  const std::vector<BranchVar> decision_vars;
  WeightedDegree by_decision_vars;
  ObjectiveStep objective_step;

  /// If there is a cube, a sub-solver that searches a tree keeps to it. The portfolio sees to that
  /// for CDCL.
  std::optional<std::vector<Atom>> cube;

  /// What the searches with the linear relaxation share is made when it is first needed.
  LpSearch& lp();
  [[nodiscard]] bool has_solved_lp() const;

  /// The graph is built when it is first needed.
  ConstraintGraph& graph() { return graph_ ? *graph_ : graph_.emplace(search); }

  /// Says whether the search has run for long enough to pay for recognising tasks and routes.
  [[nodiscard]] bool is_ready_for_structure(Ticks elapsed) const {
    return elapsed >= structure_delay_;
  }

  /// This may be asked for only when the search is ready for it.
  const structure::Structure& structure();

  /// The first local search to run makes this, and the others use it too.
  std::shared_ptr<const local_search::Problem> local_search_problem;

 private:
  std::optional<ConstraintGraph> graph_;
  std::shared_ptr<LpSearch> lp_;
  const Ticks structure_delay_;
};

struct Slice {
  /// The slices of each sub-solver are counted from 1.
  std::uint64_t number;

  /// This is the time of all slices so far. A slice should be a small part of it, and CDCL stops of
  /// itself before it takes a fifth.
  Ticks elapsed;

  /// The portfolio rewards solutions. A sub-solver that makes other progress raises its own reward
  /// here, up to 1, and so gets more time. With more than 1, it takes the lead.
  double& reward;
};

class SubSolver {
 public:
  SubSolver() = default;
  SubSolver(const SubSolver&) = delete;
  SubSolver& operator=(const SubSolver&) = delete;
  virtual ~SubSolver() = default;

  /// Runs one time slice from the root's fixpoint, and may end on any level, with learning on or
  /// off. With `solution` it leaves all variables fixed, and the portfolio reports them. With
  /// `exhausted` it has proved that there is no better solution, in the cube at least.
  virtual SearchStatus advance(const Slice& slice) = 0;

  /// Forgets whatever rests on the last cube.
  virtual void enter_cube() {}
};

/// Each function returns null if its sub-solver is of no use on the model.
using MakeSubSolver = std::unique_ptr<SubSolver>(SubSolverContext&);

// This is in first_fit.cpp.
MakeSubSolver make_first_fit;

// These are in cdcl_subsolvers.cpp.
MakeSubSolver make_fixed_search;
MakeSubSolver make_input_order_search;
MakeSubSolver make_decision_wdeg_search;
MakeSubSolver make_wdeg_search;
MakeSubSolver make_vsids_search;
MakeSubSolver make_objective_probing;

// These are in dfs_subsolvers.cpp.
MakeSubSolver make_dfs;
MakeSubSolver make_dfs_with_restarts;

// These are in lp_subsolvers.cpp and branch_and_bound.cpp.
MakeSubSolver make_lp_cdcl;
MakeSubSolver make_diving;
MakeSubSolver make_rins;
MakeSubSolver make_lp_lns;
MakeSubSolver make_branch_and_bound;

// These are in lns.cpp, probing.cpp and core_guided.cpp.
MakeSubSolver make_lns;
MakeSubSolver make_dfs_lns;
MakeSubSolver make_probing;
MakeSubSolver make_core_guided_search;

// These are in metaheuristics.cpp, order_lns.cpp and branch_and_cut.cpp.
MakeSubSolver make_tabu_search;
MakeSubSolver make_genetic_algorithm;
MakeSubSolver make_annealing;
MakeSubSolver make_or_opt;
MakeSubSolver make_ruin_and_recreate;
MakeSubSolver make_order_lns;
MakeSubSolver make_branch_and_cut;

// These are in local_search_subsolvers.cpp.
MakeSubSolver make_feasibility_jump;
MakeSubSolver make_violation_ls;

}  // namespace tauten::core

// Every listing of solutions is this walk: for `solve -a`, for an iterator, and within a cube.
#pragma once

#include "cp/search/cdcl_search.hpp"
#include "cp/search/depth_first.hpp"

namespace tauten::core {

/// With an objective and without learning, it is branch and bound.
class Enumeration {
 public:
  struct Decision {
    Atom atom;
    bool other_open;  // the opposite branch is still to come
  };

  /// It learns through `cdcl`, or not at all if that is null. The search must be at the root.
  Enumeration(SearchContext& context, Heuristics& heuristics, CdclSearch* cdcl,
              Branching branching);

  /// Gives up what is under way, and starts on the solutions in which all the atoms hold.
  void start(std::vector<Atom> cube);

  /// Goes on to the next solution and reports it, or returns after so many failures.
  SearchStatus next(std::uint64_t failures);

  /// Says whether nothing is left, which may be known as soon as the last solution is reported.
  /// If `next` has stopped on a solution that was taken all the same, this moves the path past it.
  void pass_last_solution();

  [[nodiscard]] bool exhausted() const { return exhausted_; }

  /// Returns the decisions that lead from the cube to what is not done yet.
  [[nodiscard]] std::vector<Decision> path() const;

 private:
  bool pass_solution();

  SearchContext& context_;
  Heuristics& heuristics_;
  CdclSearch* cdcl_;
  Branching branching_;
  std::optional<DepthFirst> tree_;
  std::size_t cube_size_ = 0;
  bool exhausted_ = false;
};

/// Returns the branching that tells solutions apart by the declared variables, after `first` if
/// that is given.
Branching by_declared_variables(Heuristics& heuristics, Brancher* first = nullptr);

}  // namespace tauten::core

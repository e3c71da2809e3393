// Searches without an engine hand what they find to the engine, which completes or repairs it. So
// nothing rests on their being right.
#pragma once

#include "cp/search/branching/hint_brancher.hpp"
#include "cp/subsolvers/subsolver.hpp"

namespace tauten::core {

/// Returns the value of a variable of the presolved model in the incumbent.
Int incumbent_value(SearchContext& context, VarId variable);

class HandOver {
 public:
  explicit HandOver(SubSolverContext& on) : on_(on) {}

  /// Takes the values to hand over. The search must be at the root.
  void set(std::span<const Fact> facts);

  /// Fixes all the values at once, which is many times as quick as deciding them one by one. It
  /// returns `exhausted` if they are part of no better solution. `first` is asked before the usual
  /// brancher for the other variables.
  SearchStatus complete(std::uint64_t conflicts = kSliceConflicts, Brancher* first = nullptr);

  /// Searches with learning, and follows the values where it can. Then it asks `next`, if given.
  SearchStatus repair(Brancher* next = nullptr);

 private:
  SubSolverContext& on_;
  HintBrancher hints_;
};

}  // namespace tauten::core

#pragma once

#include "app/questions.hpp"

namespace tauten::core {

/// This lists the Pareto front of the terms of a model's objective, in lexicographic order. Each
/// point is the lexicographic optimum of what no earlier point dominates.
class ParetoSearch {
 public:
  explicit ParetoSearch(Model model) : model_(std::move(model)) {}

  /// The result has the next point. If it is not `exhausted`, its solution may be dominated, and
  /// the next call looks for that point again.
  Reply<SearchResult> next(const SolverOptions& options);

  /// Says whether all points have been given.
  [[nodiscard]] bool is_complete() const { return is_complete_; }
  [[nodiscard]] const Objective& objective() const { return model_.objective; }

 private:
  Model model_;
  bool is_complete_ = false;
};

}  // namespace tauten::core

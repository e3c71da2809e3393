#pragma once

#include <stop_token>

#include "model/result/closure.hpp"
#include "solve/incremental_solver.hpp"

namespace tauten::core {

/// Each value that is left has to be seen in a solution, so there is a limit to them.
inline constexpr Wide kMostExactValues = Wide{1} << 22;

/// Leaves each declared variable precisely the values that it takes in some solution, whatever the
/// objective. Throws LimitError if native propagation leaves the constrained ones too many.
Closure exact_domains(const Model& model, const std::stop_token& stop,
                      const MemoryBudget* budget = nullptr);

/// This does the same under some selectors. The witnesses are solutions of the model from earlier
/// calls, which save most of the searches. It adds to them.
Closure exact_domains(IncrementalSolver& solver, std::span<const IncrementalSolver::Selector> on,
                      std::vector<Assignment>& witnesses, const std::stop_token& stop);

}  // namespace tauten::core

// A hint is tried on the user's own model, since presolve may cut off a solution that it allows.
#pragma once

#include "cp/search/shared_response.hpp"

namespace tauten::core {

/// Returns the hint as a solution, if it has a value for each variable and passes the checker.
std::optional<Solution> as_solution(const Model& model, std::span<const Fact> hint);

/// Reports the options' hint if it is a solution. Otherwise it searches briefly for one that agrees
/// with the hint, and then for one that is like it. May throw Interrupted.
void start_from_hint(const Model& model, const SolverOptions& options, SharedResponse& response);

/// Returns the values as a hint.
std::vector<Fact> hint_of(const Assignment& values);

}  // namespace tauten::core

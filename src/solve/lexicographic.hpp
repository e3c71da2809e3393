#pragma once

#include "cp/search/shared_response.hpp"

namespace tauten::core {

/// Optimises the terms of the objective in turn. Each stage starts from the incumbent, keeps the
/// earlier terms at least as good, and gets an equal share of the time that is left. Time that the
/// last stages do not need goes back to the first that was cut short.
SearchResult solve_in_stages(const Model& model, const SolverOptions& options,
                             SharedResponse& response);

}  // namespace tauten::core

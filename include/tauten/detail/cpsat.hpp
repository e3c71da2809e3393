// The Python package answers in CP-SAT's terms through these functions. They are no part of the
// public interface.
#pragma once

#include "tauten/explain.hpp"

namespace tauten::detail {

/// Reads a temporary file, whose path no message shows. Without `with_origins`, explanations have
/// no names.
Model load_cpsat(const std::string& path, bool with_origins, const LoadOptions& options);

/// These are by the numbers of the variables, which for a CP-SAT model are those of its file.
const std::vector<Value>& values_of(const Solution& solution);

/// Returns the positions of some of the file's assumptions that cannot hold together. The model
/// must have no solution. The core is minimal unless the search is stopped.
std::vector<std::size_t> assumption_core(const Model& model, const ExplainOptions& options);

}  // namespace tauten::detail

#pragma once

#include <string>

namespace tauten::core::cli {

/// Writes a solver configuration for this installation in the user's folder of MiniZinc, which the
/// IDE reads too. Returns a message for the user, or throws Error.
std::string register_with_minizinc();

}  // namespace tauten::core::cli

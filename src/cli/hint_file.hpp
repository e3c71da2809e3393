#pragma once

#include "cli/console.hpp"
#include "model/fact.hpp"

namespace tauten::core::cli {

/// Reads the `solution` of what `solve --json` prints, or an object of names and values. It warns
/// of names that the model lacks. Throws InputError if it has none of them.
std::vector<Fact> read_hint(const std::string& path, const Model& model, Console& console);

}  // namespace tauten::core::cli

// This reads the models of OR-Tools' CP-SAT: a CpModelProto, in protobuf's binary or text format.
#pragma once

#include <string_view>

#include "model/model.hpp"
#include "util/io/input.hpp"

namespace tauten::core {

/// Says whether the start of a file shows such a model.
bool looks_like_cpsat(std::string_view head);

/// Variable k and declaration k are the file's variable k, and Source::index k is its constraint k.
/// The model's messages call it by `name`. Throws InputError, UnsupportedError, LimitError or
/// Interrupted.
Model read_cpsat(Input& input, const std::string& name, const ReadOptions& options);

}  // namespace tauten::core

#pragma once

#include "model/result/closure.hpp"
#include "util/io/output_file.hpp"

namespace tauten::core {

/// Says whether the file's name asks for XCSP3.
bool names_xcsp3(std::string_view path);

/// Writes the model with what the closure has left and derived, in the JSON form or as XCSP3, and
/// commits the file. Throws UnsupportedError for what the format cannot hold.
void write_model(const Model& model, const Closure& closure, bool as_json, OutputFile& file);

}  // namespace tauten::core

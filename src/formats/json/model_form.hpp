// The JSON form holds any model but one with a user's propagator. docs/reference/json-models.md
// defines it.
#pragma once

#include <functional>
#include <string_view>

#include "model/model.hpp"
#include "util/io/input.hpp"

namespace tauten::core {

inline constexpr std::string_view kModelFormName = "tauten-model";
inline constexpr Int kModelFormVersion = 1;

/// Tells this form from FlatZinc's, given the start of a JSON object.
bool is_model_form(std::string_view head);

/// `out` is given the text piece by piece. Throws UnsupportedError on a user's propagator.
void write_model_form(const Model& model, const std::function<void(std::string_view)>& out);

/// Throws InputError, UnsupportedError for a later version, LimitError and Interrupted.
Model read_model_form(Input& input, const ReadOptions& options);

}  // namespace tauten::core

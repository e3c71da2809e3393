// These functions hold the parts of a model to what their comments promise. A reader needs them if
// its input can spell out any part. All terms must be the model's.
#pragma once

#include <string_view>

#include "model/model.hpp"

namespace tauten::core {

bool takes_operands(Op op, std::size_t count);

/// Each returns the first fault as a sentence, or nothing.
std::string_view fault_in(const Model& model, const Variable& variable);
std::string_view fault_in(const Model& model, const Automaton& automaton);
std::string_view fault_in(const Model& model, const Constraint& constraint);
std::string_view fault_in(const Model& model, const Declaration& declaration);
std::string_view fault_in(const Model& model, const Output& output);
std::string_view fault_in(const Model& model, const SoftConstraint& soft);
std::string_view fault_in(const Model& model, const Drawing& drawing);
std::string_view fault_in(const Model& model, const SearchPlan& search);
std::string_view fault_in(const Model& model, const Objective& objective);

}  // namespace tauten::core

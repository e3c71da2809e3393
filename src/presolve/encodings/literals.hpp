// These functions read Booleans and rows out of a model in normal form.
#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "model/model.hpp"
#include "tauten/error.hpp"

namespace tauten::core::encodings {

/// It is twice the variable, plus 1 if that is negated.
using Literal = std::uint32_t;

inline void poll(const std::stop_token& stop) {
  if (stop.stop_requested()) throw Interrupted{};
}

bool is_boolean(const Model& model, Term term);
std::optional<Literal> as_literal(const Model& model, Term term);

/// Returns null unless the body is a row on variables alone.
const Linear* plain_row(const Constraint& constraint);

/// Returns the literals of a clause, or of a row that makes exactly one true. Others have none.
std::vector<Literal> alternatives_in(const Model& model, const Constraint& constraint);

}  // namespace tauten::core::encodings

// These functions read Booleans and rows out of a model in normal form.
#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "model/model.hpp"
#include "presolve/reduction/matrix.hpp"
#include "tauten/error.hpp"

namespace tauten::core::encodings {

using reduction::is_negated;
using reduction::Literal;
using reduction::literal_of;
using reduction::negation;
using reduction::variable_of;

inline void poll(const std::stop_token& stop) {
  if (stop.stop_requested()) throw Interrupted{};
}

bool is_boolean(const Model& model, Term term);
std::optional<Literal> as_literal(const Model& model, Term term);

/// Returns null unless the body is a row on variables alone.
const Linear* plain_row(const Constraint& constraint);

/// Returns the values that the sum of a plain row may take.
IntSet allowed_sums(const Linear& row);

/// Returns the literals of a clause, or of a row that makes exactly one true. Others have none.
std::vector<Literal> alternatives_in(const Model& model, const Constraint& constraint);

}  // namespace tauten::core::encodings

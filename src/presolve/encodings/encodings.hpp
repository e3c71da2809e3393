// Where a model can only enforce rows, as in CP-SAT, its author spells out reifications, one-hot
// encodings and the indices of matrices. These functions recover them, and keep all solutions.
#pragma once

#include <stop_token>
#include <vector>

#include "model/model.hpp"

namespace tauten::core::encodings {

/// Where rows or clauses on two Booleans form a cycle of implications, they become equations.
/// Returns whether there were any. Throws Interrupted, as the others do.
bool equate_equivalent_literals(Model& model, const std::stop_token& stop);

/// A row under a literal and its opposite under the negation become one reified row. Returns the
/// variables of those literals.
std::vector<VarId> pair_half_reifications(Model& model, const std::stop_token& stop);

/// If one of some literals is true, and each gives a variable another value, then each is made to
/// say that the variable has that value.
void recover_one_hot_encodings(Model& model, const std::stop_token& stop);

/// Boxes whose places are fixed in one of two dimensions become a machine for each maximal set of
/// them that overlap there.
void split_boxes_with_fixed_sides(Model& model, const std::stop_token& stop);

/// An equation that computes the index of an element from a row and a column is made to keep the
/// holes of their domains.
void strengthen_index_equations(Model& model, const std::stop_token& stop);

}  // namespace tauten::core::encodings

// The Python package pickles and names values through these functions. They are no part of the
// public interface.
#pragma once

#include <array>

#include "tauten/solve.hpp"

namespace tauten::detail {

struct Packed {
  /// This is a model in the JSON form.
  std::string form;

  /// Each entry is the two halves of a model's identity, and a number of variables or of one.
  std::vector<std::array<std::uint64_t, 3>> identities;

  /// A solution has its time in microseconds here, and then its bound if there is one.
  std::vector<Value> numbers{};
};

/// What is unpacked is a copy, in which the variables of the original are valid.
Packed pack(const Model& model);
Model unpack_model(const Packed& packed);

Packed pack(const Solution& solution);
Solution unpack_solution(const Packed& packed);

Packed pack(const std::vector<Expr>& expressions);
std::vector<Expr> unpack_expressions(const Packed& packed);

/// Throws std::invalid_argument unless it is a variable or a constant.
Var as_variable(const Expr& leaf);

/// Returns the names of the values of a variable, or of an element of such variables.
const std::vector<std::string>& value_names(const Expr& expression);

std::vector<Expr> parts_of(const IntervalVar& task);
IntervalVar task_of(const std::string& name, const std::vector<Expr>& parts);

}  // namespace tauten::detail

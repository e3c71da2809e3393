// These functions make constraints. Positions count from 0. Each function throws
// std::invalid_argument if lists that go together differ in length. A global constraint with an
// undefined operand is violated.
#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include "tauten/expr.hpp"
#include "tauten/propagator.hpp"

namespace tauten {

namespace detail {
struct ConstraintData;
}

/// A constraint is a value that is cheap to copy. It takes effect when added to a Model.
class Constraint {
 public:
  /// The expression is not 0.
  Constraint(const Expr& expression);
  Constraint(const Var& variable) : Constraint(Expr(variable)) {}

 private:
  friend detail::Access;
  explicit Constraint(std::shared_ptr<const detail::ConstraintData> data)
      : data_(std::move(data)) {}

  std::shared_ptr<const detail::ConstraintData> data_;
};

/// A quantity is a number that a global constraint computes. Comparing it makes the constraint, as
/// in `count(x, {3}) <= 2`. It is also an expression, which is undefined where an operand is, or an
/// index is out of range.
class Quantity {
 public:
  operator Expr() const;

 private:
  friend detail::Access;
  explicit Quantity(std::shared_ptr<const detail::ConstraintData> data) : data_(std::move(data)) {}

  std::shared_ptr<const detail::ConstraintData> data_;
};

Constraint operator==(const Quantity& left, const Expr& right);
Constraint operator!=(const Quantity& left, const Expr& right);
Constraint operator<(const Quantity& left, const Expr& right);
Constraint operator<=(const Quantity& left, const Expr& right);
Constraint operator>(const Quantity& left, const Expr& right);
Constraint operator>=(const Quantity& left, const Expr& right);

inline Constraint operator==(const Expr& left, const Quantity& right) {
  return right == left;
}
inline Constraint operator!=(const Expr& left, const Quantity& right) {
  return right != left;
}
inline Constraint operator<(const Expr& left, const Quantity& right) {
  return right > left;
}
inline Constraint operator<=(const Expr& left, const Quantity& right) {
  return right >= left;
}
inline Constraint operator>(const Expr& left, const Quantity& right) {
  return right < left;
}
inline Constraint operator>=(const Expr& left, const Quantity& right) {
  return right <= left;
}
inline Constraint operator==(const Quantity& left, const Quantity& right) {
  return left == Expr(right);
}
inline Constraint operator!=(const Quantity& left, const Quantity& right) {
  return left != Expr(right);
}
inline Constraint operator<(const Quantity& left, const Quantity& right) {
  return left < Expr(right);
}
inline Constraint operator<=(const Quantity& left, const Quantity& right) {
  return left <= Expr(right);
}
inline Constraint operator>(const Quantity& left, const Quantity& right) {
  return left > Expr(right);
}
inline Constraint operator>=(const Quantity& left, const Quantity& right) {
  return left >= Expr(right);
}

/// Returns an expression that is 1 where the constraint holds, and 0 elsewhere. For a global
/// constraint, adding that to a model takes memory in the square of its size, or for a circuit or
/// set-up times in the cube. Past 1 GiB, that throws LimitError.
Expr reify(const Constraint& constraint);

std::string describe(const Constraint& constraint);

/// The constraint need hold only where the condition is not 0.
Constraint only_if(const Expr& condition, const Constraint& constraint);

/// Two operands are equal only on a value in `except`.
Constraint all_different(const ExprList& operands, const Domain& except = {});
Constraint all_equal(const ExprList& operands);

/// In a row of a table, it matches every value.
inline constexpr Value kAnyValue = std::numeric_limits<Value>::min();

/// The scope, which is not empty, matches one of the rows or, for `not_in_table`, none of them.
Constraint in_table(const ExprList& scope, const std::vector<std::vector<Value>>& rows);
Constraint not_in_table(const ExprList& scope, const std::vector<std::vector<Value>>& rows);

/// States are numbered below 2^24.
struct Transition {
  std::size_t from = 0;
  Value value = 0;
  std::size_t to = 0;
};

/// The automaton accepts the word. It need not be deterministic; a decision diagram is one too.
Constraint regular(const ExprList& word, const std::vector<Transition>& transitions,
                   std::size_t start, const std::vector<std::size_t>& accepting);

/// These compare in dictionary order, where a proper prefix comes first.
Constraint lex_less(const ExprList& left, const ExprList& right);
Constraint lex_less_equal(const ExprList& left, const ExprList& right);

/// Wherever values[k + 1] occurs, values[k] occurs at an earlier position.
Constraint precedence(const ExprList& operands, const std::vector<Value>& values);

/// Counts the operands that equal at least one of the values.
Quantity count(const ExprList& operands, const ExprList& values);

/// Counts the different values that the operands take, outside `except`.
Quantity n_values(const ExprList& operands, const Domain& except = {});

/// counts[k] operands equal values[k]. If `closed`, none takes another value.
Constraint cardinality(const ExprList& operands, const ExprList& values, const ExprList& counts,
                       bool closed = false);

/// These give the first position of a greatest operand, or of a least one. The list must not be
/// empty.
Quantity arg_max(const ExprList& operands);
Quantity arg_min(const ExprList& operands);

/// These give the cell at an index, which must lie within the list or the matrix. Neither may be
/// empty.
Quantity element(const ExprList& cells, const Expr& index);
Quantity element(const std::vector<ExprList>& rows, const Expr& row, const Expr& column);

/// forward[i] = j exactly if backward[j] = i, and both are permutations.
Constraint inverse(const ExprList& forward, const ExprList& backward);

/// The successors form one cycle through all nodes; a node cannot follow itself.
Constraint circuit(const ExprList& successors);

/// The successors form one cycle through the nodes that do not follow themselves, if there are any.
Constraint subcircuit(const ExprList& successors);

/// A task uses its demand while start <= t < start + duration, and the total never passes the
/// capacity. Durations and demands are not negative.
Constraint cumulative(const ExprList& starts, const ExprList& durations, const ExprList& demands,
                      const Expr& capacity);

/// No two tasks run at once. Durations are not negative, and a task that takes no time is exempt.
Constraint no_overlap(const ExprList& starts, const ExprList& durations);

/// This is the same for boxes, each with a list of coordinates and a list of lengths.
Constraint no_overlap_boxes(const std::vector<ExprList>& origins,
                            const std::vector<ExprList>& lengths);

/// Item i goes in bin bins[i], and the sizes in bin k add up to loads[k].
Constraint bin_packing(const ExprList& bins, const std::vector<Value>& sizes,
                       const ExprList& loads);

Constraint custom(const ExprList& operands, std::shared_ptr<const Propagator> propagator);

}  // namespace tauten

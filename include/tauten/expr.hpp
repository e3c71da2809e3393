// Expressions over variables use exact arithmetic. A comparison is an expression too, worth 1 where
// it holds and 0 elsewhere, and the logical operators read anything but 0 as true.
#pragma once

#include <concepts>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "tauten/domain.hpp"

namespace tauten {

namespace detail {
struct Access;
struct ExprNode;
}  // namespace detail

/// An expression is a value that is cheap to copy. It has no conversion to bool: `if (x == 3)` does
/// not compile. Building one that nests deeper than 1,000 throws LimitError; chains of +, -, && or
/// || do not nest.
class Expr {
 public:
  Expr() : Expr(0) {}

  /// Throws std::invalid_argument beyond kValueLimit.
  template <std::integral Integer>
  Expr(Integer constant)
      : Expr(of_constant(std::is_unsigned_v<Integer> && static_cast<Value>(constant) < 0
                             ? kValueLimit + 1
                             : static_cast<Value>(constant))) {}

 private:
  friend detail::Access;
  explicit Expr(std::shared_ptr<detail::ExprNode> node) : node_(std::move(node)) {}
  static Expr of_constant(Value constant);

  std::shared_ptr<detail::ExprNode> node_;
};

/// A variable belongs to one Model.
class Var {
 public:
  operator Expr() const { return expr_; }

  /// Returns the name by which Model::variable finds it.
  [[nodiscard]] std::string name() const;

  /// Returns the names of the values 0, 1 and so on, if Model::add_enum made it, and else none.
  [[nodiscard]] const std::vector<std::string>& labels() const;

  /// Returns the value of that name. Throws std::invalid_argument if it has none.
  [[nodiscard]] Value value_of(std::string_view label) const;

 private:
  friend detail::Access;
  explicit Var(Expr expr) : expr_(std::move(expr)) {}

  Expr expr_;
};

/// This argument is made from `{x, y + 1, 3}`, or from a vector of variables, expressions or
/// integers.
class ExprList {
 public:
  ExprList(std::initializer_list<Expr> items) : items_(items) {}

  template <std::convertible_to<Expr> Item>
  ExprList(const std::vector<Item>& items) : items_(items.begin(), items.end()) {}

 private:
  friend detail::Access;

  std::vector<Expr> items_;
};

Expr operator-(Expr operand);
Expr operator+(Expr left, Expr right);
Expr operator-(Expr left, Expr right);
Expr operator*(Expr left, Expr right);
Expr& operator+=(Expr& left, Expr right);
Expr& operator-=(Expr& left, Expr right);

/// These truncate, as in C++. With a divisor of 0, the nearest comparison is false.
Expr operator/(Expr left, Expr right);
Expr operator%(Expr left, Expr right);

/// Two variables with different lists of named values are equal where their values have one name.
/// They have no order, so comparing them in another way throws std::invalid_argument.
Expr operator==(Expr left, Expr right);
Expr operator!=(Expr left, Expr right);
Expr operator<(Expr left, Expr right);
Expr operator<=(Expr left, Expr right);
Expr operator>(Expr left, Expr right);
Expr operator>=(Expr left, Expr right);

Expr operator!(Expr operand);
Expr operator&&(Expr left, Expr right);
Expr operator||(Expr left, Expr right);

Expr implies(Expr condition, Expr consequence);

/// An odd number of the operands are true.
Expr parity(const ExprList& operands);
Expr is_in(Expr operand, const Domain& values);

/// Only the branch that is chosen need be defined.
Expr if_then_else(Expr condition, Expr if_true, Expr if_false);

Expr abs(Expr operand);

/// 0^0 is 1, and a negative exponent gives 1 / base^-exponent.
Expr power(Expr base, Expr exponent);

/// These throw std::invalid_argument on an empty list.
Expr minimum(const ExprList& operands);
Expr maximum(const ExprList& operands);

Expr sum(const ExprList& operands);

/// Throws std::invalid_argument unless there is one weight for each operand.
Expr weighted_sum(const std::vector<Value>& weights, const ExprList& operands);

/// These return a text for people. A long one ends in "...".
std::string describe(const Expr& expression);
inline std::string describe(const Var& variable) {
  return variable.name();
}

}  // namespace tauten

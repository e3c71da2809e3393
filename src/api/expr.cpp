#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "api/building.hpp"
#include "tauten/detail/packing.hpp"

namespace tauten {
namespace {

using core::Op;
using detail::Access;
using detail::ExprNode;
using detail::operation;

void deepen(ExprNode& node, const Expr& operand) {
  const unsigned depth = Access::node(operand)->depth + 1;
  if (depth > core::kMaxExpressionDepth) {
    throw LimitError(fmt::format("an expression nests deeper than {}", core::kMaxExpressionDepth));
  }
  node.depth = std::max(node.depth, depth);
}

void push_operand(ExprNode& node, Expr operand) {
  deepen(node, operand);
  node.operands.push_back(std::move(operand));
}

bool is_operation(const Expr& expression, Op op) {
  return Access::node(expression)->leaf.is_none() && Access::node(expression)->op == op;
}

/// Returns nothing unless the two have different lists of named values.
std::optional<Expr> equal_by_name(const Expr& left, const Expr& right) {
  const core::LabelList* own = detail::labels_of(left);
  const core::LabelList* other = own != nullptr ? detail::labels_of(right) : nullptr;
  if (other == nullptr || *own == *other) return std::nullopt;
  std::vector<Expr> cases;
  for (std::size_t k = 0; k < own->names.size(); ++k) {
    const auto match = std::find(other->names.begin(), other->names.end(), own->names[k]);
    if (match != other->names.end())
      cases.push_back(left == k && right == match - other->names.begin());
  }
  return operation(Op::logical_or, std::move(cases));
}

Expr ordered(Op op, Expr left, Expr right) {
  if (detail::labels_of(left) != nullptr) detail::require_same_labels({{left, right}});
  return operation(op, {std::move(left), std::move(right)});
}

/// A chain that is held elsewhere is copied to grow, so it is kept short: its last operands are
/// gathered, as the digits of a counter carry.
void bundle(ExprNode& chain) {
  constexpr std::ptrdiff_t kBundle = 16;
  std::vector<Expr>& operands = chain.operands;
  while (std::ssize(operands) > kBundle) {
    const std::uint8_t bundling = Access::node(operands.back())->bundling;
    const auto alike = [&](const Expr& each) { return Access::node(each)->bundling == bundling; };
    if (!std::all_of(operands.end() - kBundle, operands.end(), alike)) return;
    Expr gathered = operation(chain.op, {operands.end() - kBundle, operands.end()});
    Access::node(gathered)->bundling = static_cast<std::uint8_t>(bundling + 1);
    operands.erase(operands.end() - kBundle, operands.end());
    push_operand(chain, std::move(gathered));
  }
}

/// The operation must be associative and commutative. A chain grows sideways, and in place if
/// nothing else refers to it, so that summing in a loop takes linear time and no depth.
void extend_chain(Op op, Expr& chain, Expr operand) {
  if (!is_operation(chain, op) && !is_operation(operand, op)) {
    chain = operation(op, {chain, std::move(operand)});
    return;
  }
  const auto depth_as_chain = [op](const Expr& expression) {
    return is_operation(expression, op) ? Access::node(expression)->depth : 0;
  };
  if (depth_as_chain(chain) < depth_as_chain(operand)) std::swap(chain, operand);
  if (Access::node(chain).use_count() > 1) {
    auto copy = std::make_shared<ExprNode>();
    copy->operands.reserve(Access::node(chain)->operands.size() + 1);
    *copy = *Access::node(chain);
    chain = Access::wrap<Expr>(std::move(copy));
    bundle(*Access::node(chain));
  }
  push_operand(*Access::node(chain), std::move(operand));
}

Expr chained(Op op, Expr left, Expr right) {
  extend_chain(op, left, std::move(right));
  return left;
}

Expr extremum(Op op, const ExprList& operands) {
  if (Access::items(operands).empty()) {
    throw std::invalid_argument("an empty list has no minimum or maximum");
  }
  return operation(op, Access::items(operands));
}

}  // namespace

Expr detail::operation(Op op, std::vector<Expr> operands) {
  auto node = std::make_shared<ExprNode>(ExprNode{.op = op, .depth = 1});
  for (const Expr& operand : operands) deepen(*node, operand);
  node->operands = std::move(operands);
  return Access::wrap<Expr>(std::move(node));
}

// Its operator is one that chains do not extend, and says whether it is a truth value.
Expr detail::global_node(std::shared_ptr<const ConstraintData> global, bool is_quantity) {
  // The term that stands for it tests whether the operands are defined.
  constexpr unsigned kOwnDepth = 4;
  ExprNode deepest;
  for (const std::vector<Expr>& list : global->lists) {
    for (const Expr& item : list)
      deepest.depth = std::max(deepest.depth, Access::node(item)->depth);
  }
  if (global->operand)
    deepest.depth = std::max(deepest.depth, Access::node(*global->operand)->depth);
  if (deepest.depth + kOwnDepth > core::kMaxExpressionDepth)
    throw LimitError(fmt::format("an expression nests deeper than {}", core::kMaxExpressionDepth));
  core::Labels labels = global->labels;
  return Access::wrap<Expr>(std::make_shared<ExprNode>(ExprNode{
      .detail = std::make_shared<const ExprDetail>(ExprDetail{
          .labels = std::move(labels), .global = std::move(global), .is_quantity = is_quantity}),
      .op = is_quantity ? Op::nvalues : Op::iff,
      .depth = deepest.depth + kOwnDepth}));
}

const core::LabelList* detail::labels_of(const Expr& expression) {
  const ExprDetail* own = Access::node(expression)->detail.get();
  return own != nullptr ? own->labels.get() : nullptr;
}

std::string Var::name() const {
  const ExprNode& node = *Access::node(expr_);
  if (!node.detail)
    return node.leaf.is_variable() ? fmt::format("_v{}", node.leaf.id())
                                   : std::to_string(node.leaf.value());
  const std::vector<std::size_t>& sizes = node.detail->sizes;
  std::string indices;
  for (std::size_t axis = sizes.size(), rest = node.leaf.id() - node.detail->first; axis-- > 0;
       rest /= sizes[axis])
    indices.insert(0, fmt::format("[{}]", rest % sizes[axis]));
  return node.detail->name + indices;
}

const std::vector<std::string>& detail::value_names(const Expr& expression) {
  static const std::vector<std::string> kNone;
  const core::LabelList* own = labels_of(expression);
  return own != nullptr ? own->names : kNone;
}

const std::vector<std::string>& Var::labels() const {
  return detail::value_names(expr_);
}

Value Var::value_of(std::string_view label) const {
  const std::vector<std::string>& all = labels();
  const auto found = std::find(all.begin(), all.end(), label);
  if (found != all.end()) return found - all.begin();
  throw std::invalid_argument(all.empty() ? fmt::format("the values of {} have no names", name())
                                          : fmt::format("{} has no value '{}'; expected one of {}",
                                                        name(), label, fmt::join(all, ", ")));
}

Expr Expr::of_constant(Value constant) {
  return Expr(
      std::make_shared<ExprNode>(ExprNode{core::Term::constant(detail::checked_value(constant))}));
}

Expr operator-(Expr operand) {
  return operation(Op::neg, {std::move(operand)});
}
Expr operator+(Expr left, Expr right) {
  return chained(Op::add, std::move(left), std::move(right));
}
Expr operator-(Expr left, Expr right) {
  return std::move(left) + -std::move(right);
}
Expr operator*(Expr left, Expr right) {
  return operation(Op::mul, {std::move(left), std::move(right)});
}
Expr operator/(Expr left, Expr right) {
  return operation(Op::div, {std::move(left), std::move(right)});
}
Expr operator%(Expr left, Expr right) {
  return operation(Op::mod, {std::move(left), std::move(right)});
}
Expr operator==(Expr left, Expr right) {
  if (std::optional<Expr> equal = equal_by_name(left, right)) return *equal;
  return operation(Op::eq, {std::move(left), std::move(right)});
}
Expr operator!=(Expr left, Expr right) {
  if (std::optional<Expr> equal = equal_by_name(left, right)) return !*equal;
  return operation(Op::ne, {std::move(left), std::move(right)});
}
Expr operator<(Expr left, Expr right) {
  return ordered(Op::lt, std::move(left), std::move(right));
}
Expr operator<=(Expr left, Expr right) {
  return ordered(Op::le, std::move(left), std::move(right));
}
Expr operator>(Expr left, Expr right) {
  return std::move(right) < std::move(left);
}
Expr operator>=(Expr left, Expr right) {
  return std::move(right) <= std::move(left);
}
Expr operator!(Expr operand) {
  return operation(Op::logical_not, {std::move(operand)});
}
Expr operator&&(Expr left, Expr right) {
  return chained(Op::logical_and, std::move(left), std::move(right));
}
Expr operator||(Expr left, Expr right) {
  return chained(Op::logical_or, std::move(left), std::move(right));
}
Expr implies(Expr condition, Expr consequence) {
  return operation(Op::implies, {std::move(condition), std::move(consequence)});
}
Expr parity(const ExprList& operands) {
  return operation(Op::logical_xor, Access::items(operands));
}
Expr is_in(Expr operand, const Domain& values) {
  Expr member = operation(Op::member, {std::move(operand)});
  Access::node(member)->detail = std::make_shared<const detail::ExprDetail>(
      detail::ExprDetail{detail::to_int_set(values.intervals())});
  return member;
}
Expr if_then_else(Expr condition, Expr if_true, Expr if_false) {
  return operation(Op::if_then_else,
                   {std::move(condition), std::move(if_true), std::move(if_false)});
}
Expr power(Expr base, Expr exponent) {
  return operation(Op::pow, {std::move(base), std::move(exponent)});
}
Expr abs(Expr operand) {
  return operation(Op::abs, {std::move(operand)});
}
Expr minimum(const ExprList& operands) {
  return extremum(Op::min, operands);
}
Expr maximum(const ExprList& operands) {
  return extremum(Op::max, operands);
}
Expr sum(const ExprList& operands) {
  return operation(Op::add, Access::items(operands));
}

Expr& operator+=(Expr& left, Expr right) {
  extend_chain(Op::add, left, std::move(right));
  return left;
}

Expr& operator-=(Expr& left, Expr right) {
  return left += -std::move(right);
}

Expr weighted_sum(const std::vector<Value>& weights, const ExprList& operands) {
  std::vector<Expr> products = Access::items(operands);
  if (weights.size() != products.size()) {
    throw std::invalid_argument(
        fmt::format("{} weights for {} operands", weights.size(), products.size()));
  }
  for (std::size_t k = 0; k < products.size(); ++k) products[k] = weights[k] * products[k];
  return operation(Op::add, std::move(products));
}

}  // namespace tauten

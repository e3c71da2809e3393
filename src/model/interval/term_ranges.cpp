// This file carries intervals from the operands of an expression up to its value.
#include "model/interval/term_bounds.hpp"

namespace tauten::core::unbounded {
namespace {

Interval possible_truths(bool can_hold, bool can_fail) {
  return {can_hold && !can_fail ? 1 : 0, can_hold ? 1 : 0};
}

}  // namespace

TermBounds::TermBounds(const Expressions& expressions, const std::vector<Variable>& variables)
    : expressions_(expressions), variables_(variables) {
  cells_.reserve(variables.size());
  grow();
}

void TermBounds::grow() {
  memos_.resize(expressions_.size());
  for (const Variable& variable : std::span(variables_).subspan(cells_.size())) {
    const IntSet& domain = variable.domain;
    Interval range = domain.empty() ? Interval{kMaxValue + 1, -kMaxValue - 1}
                                    : Interval{domain.min(), domain.max()};
    if (variable.open_below) range.min = -kInfinity;
    if (variable.open_above) range.max = kInfinity;
    cells_.push_back({range});
  }
}

Interval TermBounds::truth(Term term) {
  const Value v = value(term);
  return possible_truths(!v.range.empty() && v.range != exactly(0),
                         !v.total || v.range.contains(0));
}

TermBounds::Value TermBounds::value(Term term) {
  ++work_;
  if (term.is_constant()) return {exactly(term.value())};
  if (term.is_variable()) return {cells_[term.id()].range};
  Memo& memo = memos_[term.id()];
  if (memo.stamp == stamp_) return memo.value;
  const Op op = expressions_.op(term);
  const Operands operands = expressions_.operands(term);
  if (is_predicate(op)) {
    memo.value = {op <= Op::member ? comparison_truth(term) : connective_truth(op, operands)};
  } else {
    memo.value = op == Op::if_then_else ? choice_value(operands) : function_value(op, operands);
  }
  memo.stamp = stamp_;
  return memo.value;
}

TermBounds::Value TermBounds::function_value(Op op, Operands operands) {
  if (operands.empty()) return {exactly(op == Op::mul ? 1 : 0)};
  Value result = value(operands[0]);
  if (op == Op::neg) result.range = -result.range;
  if (op == Op::abs) result.range = absolute(result.range);
  if (op == Op::nvalues) result.range = {1, std::ssize(operands)};
  if (op == Op::mul && operands.size() == 2 && operands[0] == operands[1]) {
    return {power(result.range, exactly(2)), result.total};
  }
  for (const Term operand : operands.subspan(1)) {
    const Value next = value(operand);
    const bool partial = op == Op::pow ? result.range.contains(0) && next.range.min < 0
                                       : (op == Op::div || op == Op::mod) && next.range.contains(0);
    result.total = result.total && next.total && !partial;
    if (op != Op::nvalues) result.range = binary_range(op, result.range, next.range);
  }
  return result;
}

TermBounds::Value TermBounds::choice_value(Operands operands) {
  const Interval condition = truth(operands[0]);
  if (condition.single()) return value(operands[condition.min == 1 ? 1 : 2]);
  const Value a = value(operands[1]);
  const Value b = value(operands[2]);
  return {hull(a.range, b.range), a.total && b.total};
}

Interval TermBounds::comparison_truth(Term node) {
  const Op op = expressions_.op(node);
  const Operands operands = expressions_.operands(node);
  const Value first = value(operands[0]);
  bool can_hold = true;
  bool can_fail = !first.total || (op == Op::ne && operands.size() > 2);
  const auto test = [&](Interval difference, const IntSet& set) {
    can_hold = can_hold && !satisfying(difference, relation_of(op), set).empty();
    can_fail = can_fail || !satisfying(difference, negated(relation_of(op)), set).empty();
  };
  if (op == Op::member) test(first.range, expressions_.set(node));
  for (const Term operand : operands.subspan(1)) {
    const Value next = value(operand);
    can_fail = can_fail || !next.total;
    test(first.range - next.range, {});
  }
  return possible_truths(can_hold, can_fail);
}

Interval TermBounds::connective_truth(Op op, Operands operands) {
  Interval count = exactly(0);
  for (std::size_t i = 0; i < operands.size(); ++i) {
    const bool negate = i == 0 && (op == Op::logical_not || op == Op::implies);
    count = count + (negate ? exactly(1) - truth(operands[i]) : truth(operands[i]));
  }
  const Wide all = std::ssize(operands);
  switch (op) {
    case Op::logical_and:
      return possible_truths(count.max == all, count.min < all);
    case Op::logical_xor:
      return count.single() ? exactly(count.min % 2) : Interval{0, 1};
    case Op::iff:
      return possible_truths(count.min == 0 || count.max == all, count.max > 0 && count.min < all);
    default:
      return possible_truths(count.max > 0, count.min == 0);
  }
}

}  // namespace tauten::core::unbounded

#include "model/expression_builder.hpp"

#include <fmt/core.h>

#include <utility>

#include "tauten/error.hpp"

namespace tauten::core {

Term ExpressionBuilder::make(Op op, std::span<const Term> operands) {
  charge(operands.size() + 2, sizeof(Term));
  try {
    return target_.expressions.make(op, operands);
  } catch (const LimitError& error) {
    limit(error.what());
    throw;
  }
}

Term ExpressionBuilder::define(Term term, IntSet values) {
  charge(1, sizeof(Variable));
  const Term variable = target_.add_variable(std::move(values));
  definitions_.push_back(make(Op::eq, {variable, term}));
  return variable;
}

void ExpressionBuilder::post_definitions(Source source) {
  for (const Term definition : std::exchange(definitions_, {})) {
    charge(1, sizeof(Constraint));
    target_.constraints.push_back(
        {.body = Intension{definition}, .source = source, .background = true});
  }
}

Term ExpressionBuilder::member(Term term, const IntSet& set) {
  charge(set.ranges().size() + 4, sizeof(Range));
  try {
    return target_.expressions.make_member(term, set);
  } catch (const LimitError& error) {
    limit(error.what());
    throw;
  }
}

Term ExpressionBuilder::compare(Term left, Relation relation, Term right) {
  switch (relation) {
    case Relation::lt:
      return make(Op::lt, {left, right});
    case Relation::le:
      return make(Op::le, {left, right});
    case Relation::ge:
      return make(Op::le, {right, left});
    case Relation::gt:
      return make(Op::lt, {right, left});
    default:
      return make(relation == Relation::eq ? Op::eq : Op::ne, {left, right});
  }
}

Term ExpressionBuilder::test(Term term, const Condition& condition) {
  if (condition.relation < Relation::in) {
    return compare(term, condition.relation, condition.operand);
  }
  const Term inside = member(term, condition.set);
  return condition.relation == Relation::in ? inside : make(Op::logical_not, {inside});
}

Term ExpressionBuilder::constant(Wide value) const {
  if (!representable(value)) {
    refuse(fmt::format("the value {} is not supported: it passes {}", value, kMaxValue));
  }
  return Term::constant(static_cast<Int>(value));
}

}  // namespace tauten::core

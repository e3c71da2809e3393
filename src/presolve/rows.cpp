#include "presolve/rows.hpp"

#include <algorithm>

#include "model/fact.hpp"
#include "model/scope.hpp"

namespace tauten::core {
namespace {

/// A conjunction on so few variables may be propagated as one table, which splitting would prevent.
constexpr std::size_t kMostTabulatedVariables = 3;

bool tests_a_set(Relation relation) {
  return relation == Relation::in || relation == Relation::not_in;
}

bool is_call(const Model& model, Term term, Op op) {
  return term.is_node() && model.expressions.op(term) == op;
}

Constraint with_body(const Constraint& whole, Body body) {
  return {std::move(body), whole.source,   whole.guard,
          whole.reified,   whole.strength, whole.background};
}

}  // namespace

Int sign_of_counted_literals(const Linear& row) {
  const auto negative = std::count(row.coefficients.begin(), row.coefficients.end(), -1);
  const auto positive = std::count(row.coefficients.begin(), row.coefficients.end(), 1);
  if (negative + positive != std::ssize(row.terms)) return 0;
  const Int limit = row.condition.operand.value();
  return limit == 1 - negative ? 1 : -limit == 1 - positive ? -1 : 0;
}

bool RowMaker::is_boolean(Term term) const {
  if (!term.is_variable()) return false;
  const IntSet& domain = model_.variables[term.id()].domain;
  return !domain.empty() && domain.min() >= 0 && domain.max() <= 1;
}

bool RowMaker::is_literal(Term term) const {
  return is_boolean(is_call(model_, term, Op::logical_not) ? model_.expressions.operands(term)[0]
                                                           : term);
}

Term RowMaker::negation(Term literal) {
  return literal.is_node() ? model_.expressions.operands(literal)[0]
                           : model_.expressions.make(Op::logical_not, {literal});
}

bool RowMaker::is_row(const Linear& linear) {
  constexpr std::size_t kShort = 8;
  const Relation relation = linear.condition.relation;
  if (linear.terms.size() < 2 && (relation == Relation::lt || relation == Relation::gt))
    return false;
  if (!tests_a_set(relation) && !linear.condition.operand.is_constant()) return false;
  const Terms& terms = linear.terms;
  if (terms.size() > kShort) places_.resize(model_.variables.size());
  for (std::uint32_t i = 0; i < terms.size(); ++i) {
    const Term term = terms[i];
    if (term.is_constant() || !representable(linear.coefficients[i])) return false;
    if (term.is_node()) {
      begin(false);
      if (!add(term, 1) || terms_.size() != 1 || terms_[0].term != term) return false;
      continue;
    }
    const std::size_t earlier = terms.size() > kShort
                                    ? std::exchange(places_[term.id()], i)
                                    : std::find(terms.begin(), terms.end(), term) - terms.begin();
    if (linear.coefficients[i] == 0 || (earlier < i && terms[earlier] == term)) return false;
  }
  return true;
}

void RowMaker::begin(bool variables_only) {
  terms_.clear();
  constant_ = 0;
  variables_only_ = variables_only;
  steps_left_ = 2 * model_.expressions.size() + 64;
}

bool RowMaker::add(Term term, Wide weight) {
  const auto may_open = [&] {
    if (stop_.stop_requested()) throw Interrupted{};
    return steps_left_ != 0 && steps_left_-- != 0;
  };
  return for_each_summand(model_.expressions, term, weight, may_open, scaled_by_constant,
                          [&](Wide own, Term summand) { return add_summand(summand, own); });
}

bool RowMaker::add_summand(Term term, Wide weight) {
  if (!representable(weight)) return false;
  if (term.is_constant()) {
    constant_ += weight * term.value();
    return magnitude(constant_) < Wide{1} << 125;
  }
  if (term.is_node()) {
    if (is_literal(term))
      return add_summand(Term::constant(1), weight) && add_summand(negation(term), -weight);
    // The term stays even with the weight 0, since it may be undefined.
    terms_.push_back({weight, term});
    return !variables_only_;
  }
  places_.resize(model_.variables.size());
  std::uint32_t& place = places_[term.id()];
  if (place >= terms_.size() || terms_[place].term != term) {
    place = static_cast<std::uint32_t>(terms_.size());
    terms_.push_back({0, term});
  }
  return representable(terms_[place].weight += weight);
}

// The sum so far is compared with 0, or with the set.
std::optional<Linear> RowMaker::finish(Relation relation, const IntSet& set) {
  Linear row;
  if (tests_a_set(relation)) {
    if (!set.empty() &&
        (!representable(set.min() - constant_) || !representable(set.max() - constant_))) {
      return std::nullopt;
    }
    row.condition = {relation, {}, set.mapped(1, -constant_)};
  } else {
    const Wide limit = (relation == Relation::lt   ? -1
                        : relation == Relation::gt ? 1
                                                   : 0) -
                       constant_;
    if (!representable(limit)) return std::nullopt;
    if (relation == Relation::lt) relation = Relation::le;
    if (relation == Relation::gt) relation = Relation::ge;
    row.condition = {relation, Term::constant(static_cast<Int>(limit))};
  }
  std::erase_if(terms_, [](LinearTerm each) { return each.weight == 0 && !each.term.is_node(); });
  row.coefficients.reserve(terms_.size());
  row.terms.reserve(terms_.size());
  for (const auto& [weight, term] : terms_) {
    row.coefficients.push_back(static_cast<Int>(weight));
    row.terms.push_back(term);
  }
  return row;
}

std::optional<Linear> RowMaker::row_of(const Linear& linear) {
  begin(false);
  for (std::size_t i = 0; i < linear.terms.size(); ++i) {
    if (!add(linear.terms[i], linear.coefficients[i])) return std::nullopt;
  }
  const Condition& condition = linear.condition;
  if (!tests_a_set(condition.relation) && !add(condition.operand, -1)) return std::nullopt;
  return finish(condition.relation, condition.set);
}

std::optional<Linear> RowMaker::row_of(Term predicate) {
  const Expressions& expressions = model_.expressions;
  if (is_call(model_, predicate, Op::logical_not)) {
    std::optional<Linear> row = row_of(expressions.operands(predicate)[0]);
    if (row) row->condition.relation = negated(row->condition.relation);
    return row ? row_of(*row) : std::nullopt;
  }
  begin(true);
  if (!predicate.is_node()) return add(predicate, 1) ? finish(Relation::ne) : std::nullopt;
  const Op op = expressions.op(predicate);
  const auto sides = expressions.operands(predicate);
  if (op == Op::member)
    return add(sides[0], 1) ? finish(Relation::in, expressions.set(predicate)) : std::nullopt;
  if (op < Op::lt || op > Op::ne || sides.size() != 2) return std::nullopt;
  return add(sides[0], 1) && add(sides[1], -1) ? finish(relation_of(op)) : std::nullopt;
}

// Two Booleans that are to agree or to differ are aliases.
std::optional<Linear> RowMaker::boolean_equation(Term predicate) {
  const Op op = model_.expressions.op(predicate);
  const auto sides = model_.expressions.operands(predicate);
  if ((op != Op::iff && op != Op::logical_xor && op != Op::ne) || sides.size() != 2 ||
      !is_literal(sides[0]) || !is_literal(sides[1])) {
    return std::nullopt;
  }
  const bool agree = op == Op::iff;
  return row_of(Linear{
      {1, agree ? -1 : 1}, {sides[0], sides[1]}, {Relation::eq, Term::constant(agree ? 0 : 1)}});
}

std::optional<Constraint> RowMaker::guarded_row(Term predicate, const Constraint& whole) {
  const Op op = model_.expressions.op(predicate);
  const auto operands = model_.expressions.operands(predicate);
  const bool reified = op == Op::iff || op == Op::eq || op == Op::logical_xor;
  if ((!reified && op != Op::implies && op != Op::logical_or) || operands.size() != 2)
    return std::nullopt;
  const std::size_t side = is_literal(operands[0]) ? 0 : 1;
  const Term literal = operands[side];
  Term other = operands[1 - side];
  if (!is_literal(literal) || !other.is_node() || is_literal(other) ||
      !is_predicate(model_.expressions.op(other))) {
    return std::nullopt;
  }
  std::optional<Linear> row = row_of(other);
  const bool contrapositive = op == Op::implies && side == 1;
  if (row && contrapositive) {
    row->condition.relation = negated(row->condition.relation);
    row = row_of(*row);
  }
  if (!row) return std::nullopt;
  Constraint guarded = with_body(whole, std::move(*row));
  const bool negate = contrapositive || op == Op::logical_or || op == Op::logical_xor;
  guarded.guard = negate ? negation(literal) : literal;
  guarded.reified = reified;
  return guarded;
}

bool RowMaker::split(Term conjunction, const Constraint& whole, std::vector<Constraint>& parts) {
  if (splits_left_ == 0) return false;
  --splits_left_;
  const Op op = model_.expressions.op(conjunction);
  const auto listed = model_.expressions.operands(conjunction);
  const Terms operands(listed.begin(), listed.end());
  const std::size_t before = parts.size();
  Terms rest;
  if (op == Op::logical_and) {
    for (const Term operand : operands) {
      if (!rewrite_predicate(operand, whole, parts)) rest.push_back(operand);
    }
  } else {
    for (std::size_t i = 1; i < operands.size() && rest.empty(); ++i) {
      begin(true);
      auto row =
          add(operands[i - 1], 1) && add(operands[i], -1) ? finish(Relation::eq) : std::nullopt;
      row ? parts.push_back(with_body(whole, std::move(*row))) : rest.push_back(operands[i]);
    }
  }
  if (!rest.empty() && (op == Op::eq || parts.size() == before ||
                        scope_of(model_, conjunction).size() <= kMostTabulatedVariables)) {
    parts.resize(before);
    return false;
  }
  if (!rest.empty())
    parts.push_back(with_body(whole, Intension{model_.expressions.make(Op::logical_and, rest)}));
  return true;
}

bool RowMaker::rewrite_predicate(Term predicate, const Constraint& whole,
                                 std::vector<Constraint>& parts) {
  const bool unguarded = whole.guard.is_none();
  if (predicate.is_node()) {
    const Op op = model_.expressions.op(predicate);
    const bool chain = op == Op::eq && model_.expressions.operands(predicate).size() > 2;
    if (!whole.reified && (op == Op::logical_and || chain)) return split(predicate, whole, parts);
  }
  std::optional<Linear> row;
  if (unguarded && predicate.is_node()) {
    if (std::optional<Constraint> guarded = guarded_row(predicate, whole)) {
      parts.push_back(std::move(*guarded));
      return true;
    }
    row = boolean_equation(predicate);
  }
  if (!row) row = row_of(predicate);
  if (!row || (unguarded && row->condition.relation == Relation::ne && row->terms.size() > 1))
    return false;
  parts.push_back(with_body(whole, std::move(*row)));
  return true;
}

bool RowMaker::rewrite(const Constraint& constraint, std::vector<Constraint>& parts) {
  parts.clear();
  splits_left_ = model_.expressions.size();
  if (const auto* intension = std::get_if<Intension>(&constraint.body))
    return rewrite_predicate(intension->predicate, constraint, parts);
  const auto* linear = std::get_if<Linear>(&constraint.body);
  std::optional<Linear> row = linear == nullptr || is_row(*linear) ? std::nullopt : row_of(*linear);
  if (row) parts.push_back(with_body(constraint, std::move(*row)));
  return row.has_value();
}

}  // namespace tauten::core

#include "presolve/encodings/literals.hpp"

#include <algorithm>
#include <functional>

#include "presolve/rows.hpp"
#include "presolve/structure/evaluation.hpp"

namespace tauten::core::encodings {

bool is_boolean(const Model& model, Term term) {
  return term.is_variable() && model.variables[term.id()].domain == IntSet(0, 1);
}

std::optional<Literal> as_literal(const Model& model, Term term) {
  const bool negated = term.is_node() && model.expressions.op(term) == Op::logical_not;
  if (negated) term = model.expressions.operands(term)[0];
  if (!is_boolean(model, term)) return std::nullopt;
  return literal_of(term.id(), negated);
}

const Linear* plain_row(const Constraint& constraint) {
  const auto* row = std::get_if<Linear>(&constraint.body);
  if (row == nullptr || row->terms.empty()) return nullptr;
  const Condition& condition = row->condition;
  const bool is_plain =
      (condition.relation >= Relation::in || condition.operand.is_constant()) &&
      std::all_of(row->terms.begin(), row->terms.end(), std::mem_fn(&Term::is_variable));
  return is_plain ? row : nullptr;
}

IntSet allowed_sums(const Linear& row) {
  const auto& [relation, operand, set] = row.condition;
  return structure::values_meeting(relation, operand.is_constant() ? operand.value() : 0, set);
}

std::vector<Literal> alternatives_in(const Model& model, const Constraint& constraint) {
  std::vector<Literal> literals;
  if (!constraint.guard.is_none()) return literals;
  const auto add = [&](Term term, bool negate) {
    const std::optional<Literal> own = as_literal(model, term);
    if (own) literals.push_back(negate ? negation(*own) : *own);
    return own.has_value();
  };
  if (const auto* clause = std::get_if<Clause>(&constraint.body)) {
    for (const Terms* side : {&clause->positive, &clause->negative}) {
      for (const Term term : *side) {
        if (!add(term, side == &clause->negative)) return {};
      }
    }
    return literals;
  }
  const Linear* row = plain_row(constraint);
  if (row == nullptr || row->condition.relation != Relation::eq) return literals;
  const Int sign = sign_of_counted_literals(*row);
  if (sign == 0) return literals;
  for (std::size_t k = 0; k < row->terms.size(); ++k) {
    if (!add(row->terms[k], row->coefficients[k] != sign)) return {};
  }
  return literals;
}

}  // namespace tauten::core::encodings

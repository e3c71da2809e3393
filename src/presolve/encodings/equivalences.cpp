#include <array>

#include "presolve/encodings/encodings.hpp"
#include "presolve/encodings/literals.hpp"
#include "util/graph/components.hpp"

namespace tauten::core::encodings {
namespace {

/// Returns the two literals of a constraint that says just that one of them is true.
std::optional<std::array<Literal, 2>> as_binary_clause(const Model& model,
                                                       const Constraint& constraint) {
  if (const auto* clause = std::get_if<Clause>(&constraint.body)) {
    if (clause->positive.size() + clause->negative.size() != 2) return std::nullopt;
    const std::vector<Literal> both = alternatives_in(model, constraint);
    return both.empty() ? std::nullopt : std::optional(std::array{both[0], both[1]});
  }
  const Linear* row = constraint.reified ? nullptr : plain_row(constraint);
  const bool is_guarded = !constraint.guard.is_none();
  if (row == nullptr || row->terms.size() != (is_guarded ? 1U : 2U)) return std::nullopt;
  const std::optional<Literal> first = as_literal(model, row->terms[0]);
  const std::optional<Literal> second =
      as_literal(model, is_guarded ? constraint.guard : row->terms[1]);
  if (!first || !second) return std::nullopt;
  const IntSet allowed = allowed_sums(*row);
  std::optional<std::array<Literal, 2>> found;
  for (const unsigned a : {0U, 1U}) {
    for (const unsigned b : {0U, 1U}) {
      const Wide sum =
          Wide{row->coefficients[0]} * a + (is_guarded ? 0 : Wide{row->coefficients[1]} * b);
      if ((is_guarded && b == 0) || (representable(sum) && allowed.contains(static_cast<Int>(sum))))
        continue;
      if (std::exchange(found, std::array{*first ^ a, *second ^ b})) return std::nullopt;
    }
  }
  return found;
}

}  // namespace

bool equate_equivalent_literals(Model& model, const std::stop_token& stop) {
  std::vector<Edge> implications;
  std::vector<std::uint32_t> origins;
  for (std::uint32_t c = 0; c < model.constraints.size(); ++c) {
    poll(stop);
    const auto clause = as_binary_clause(model, model.constraints[c]);
    if (!clause) continue;
    const auto [a, b] = *clause;
    implications.insert(implications.end(), {{negation(a), b}, {negation(b), a}});
    origins.push_back(c);
  }
  if (origins.size() < 2) return false;
  const std::vector<std::uint32_t> component =
      strong_components(static_cast<std::uint32_t>(2 * model.variables.size()), implications);
  bool found = false;
  for (std::size_t k = 0; k < origins.size(); ++k) {
    const auto [a, b] = implications[2 * k];
    if (component[a] != component[b] || variable_of(a) == variable_of(b)) continue;
    const Constraint& clause = model.constraints[origins[k]];
    const bool agree = is_negated(a) == is_negated(b);
    Linear equation{{1, agree ? -1 : 1},
                    {Term::variable(variable_of(a)), Term::variable(variable_of(b))},
                    {Relation::eq, Term::constant(agree ? 0 : 1)}};
    model.constraints.replace(
        origins[k],
        {.body = std::move(equation), .source = clause.source, .background = clause.background});
    found = true;
  }
  return found;
}

}  // namespace tauten::core::encodings

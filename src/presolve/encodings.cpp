#include "presolve/encodings.hpp"

#include <algorithm>
#include <optional>
#include <tuple>

#include "model/scope.hpp"
#include "presolve/structure/evaluation.hpp"
#include "tauten/error.hpp"
#include "util/buckets.hpp"
#include "util/graph/components.hpp"

namespace tauten::core {
namespace {

/// The two halves of a longer row are left apart, where the reductions can work on them.
constexpr std::size_t kLongestPairedRow = 3;
constexpr Wide kMostMatrixCells = 10'000;

/// It is twice the variable, plus 1 if that is negated.
using Literal = std::uint32_t;

void poll(const std::stop_token& stop) {
  if (stop.stop_requested()) throw Interrupted{};
}

bool is_boolean(const Model& model, Term term) {
  return term.is_variable() && model.variables[term.id()].domain == IntSet(0, 1);
}

std::optional<Literal> as_literal(const Model& model, Term term) {
  const bool negated = term.is_node() && model.expressions.op(term) == Op::logical_not;
  if (negated) term = model.expressions.operands(term)[0];
  if (!is_boolean(model, term)) return std::nullopt;
  return 2 * term.id() + (negated ? 1 : 0);
}

/// Returns null unless the body is a row on variables alone.
const Linear* plain_row(const Constraint& constraint) {
  const auto* row = std::get_if<Linear>(&constraint.body);
  if (row == nullptr || row->terms.empty()) return nullptr;
  const Condition& condition = row->condition;
  const bool is_plain =
      (condition.relation >= Relation::in || condition.operand.is_constant()) &&
      std::all_of(row->terms.begin(), row->terms.end(), std::mem_fn(&Term::is_variable));
  return is_plain ? row : nullptr;
}

/// A half is a guarded row, with its terms in order and its first weight positive.
struct Half {
  Literal guard = 0;
  std::uint32_t constraint = 0;
  int sign = 1;
  std::array<std::pair<VarId, Int>, kLongestPairedRow> sum{};

  [[nodiscard]] auto key() const { return std::tuple(guard / 2, std::cref(sum).get()); }
};

std::optional<Half> half_of(const Model& model, std::uint32_t index) {
  const Constraint& constraint = model.constraints[index];
  if (constraint.guard.is_none() || constraint.reified) return std::nullopt;
  const Linear* row = plain_row(constraint);
  const std::optional<Literal> guard = as_literal(model, constraint.guard);
  if (row == nullptr || !guard || row->terms.size() > kLongestPairedRow) return std::nullopt;
  Half half{*guard, index};
  half.sum.fill({std::numeric_limits<VarId>::max(), 0});
  for (std::size_t k = 0; k < row->terms.size(); ++k) {
    if (!representable(row->coefficients[k])) return std::nullopt;
    half.sum.at(k) = {row->terms[k].id(), row->coefficients[k]};
  }
  std::sort(half.sum.begin(), half.sum.end());
  half.sign = half.sum[0].second < 0 ? -1 : 1;
  for (auto& entry : half.sum) entry.second *= half.sign;
  return half;
}

/// Returns a set with all values of the sum, unless some are not representable.
std::optional<IntSet> values_of_sum(const Model& model, const Half& half) {
  Wide least = 0;
  Wide most = 0;
  for (const auto& [variable, weight] : half.sum) {
    if (weight == 0) continue;
    const Variable& x = model.variables[variable];
    if (x.is_open() || x.domain.empty()) return std::nullopt;
    if (weight == 1 && variable == half.sum[0].first && half.sum[1].second == 0) return x.domain;
    least += Wide{weight} * (weight > 0 ? x.domain.min() : x.domain.max());
    most += Wide{weight} * (weight > 0 ? x.domain.max() : x.domain.min());
  }
  if (!representable(least) || !representable(most)) return std::nullopt;
  return IntSet(static_cast<Int>(least), static_cast<Int>(most));
}

bool are_opposite(const Model& model, const Half& a, const Half& b) {
  const std::optional<IntSet> values = values_of_sum(model, a);
  const auto allowed = [&](const Half& half) {
    const auto& [relation, operand, set] = plain_row(model.constraints[half.constraint])->condition;
    return structure::values_meeting(relation, operand.is_constant() ? operand.value() : 0, set)
        .mapped(half.sign, 0);
  };
  return values &&
         values->intersection(allowed(a)) == values->intersection(allowed(b).complement());
}

/// Returns the literals of which the constraint needs at least one to be true, if it is of that
/// kind.
std::vector<Literal> alternatives_in(const Model& model, const Constraint& constraint) {
  std::vector<Literal> literals;
  if (!constraint.guard.is_none()) return literals;
  const auto add = [&](Term term, bool negate) {
    const std::optional<Literal> own = as_literal(model, term);
    if (own) literals.push_back(*own ^ (negate ? 1U : 0U));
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
  const auto negative = std::count(row->coefficients.begin(), row->coefficients.end(), -1);
  const auto positive = std::count(row->coefficients.begin(), row->coefficients.end(), 1);
  const Int limit = row->condition.operand.value();
  const Int sign = limit == 1 - negative ? 1 : -limit == 1 - positive ? -1 : 0;
  if (sign == 0 || negative + positive != std::ssize(row->terms)) return literals;
  for (std::size_t k = 0; k < row->terms.size(); ++k) {
    if (!add(row->terms[k], row->coefficients[k] != sign)) return {};
  }
  return literals;
}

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
  const auto& [relation, operand, set] = row->condition;
  const IntSet allowed =
      structure::values_meeting(relation, operand.is_constant() ? operand.value() : 0, set);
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

bool are_different(std::vector<Int> values) {
  std::sort(values.begin(), values.end());
  return std::adjacent_find(values.begin(), values.end()) == values.end();
}

class OneHotRecovery {
 public:
  OneHotRecovery(Model& model, const std::stop_token& stop) : model_(model), stop_(stop) {}

  void run() {
    survey();
    if (pins_.empty() && sums_.empty()) return;
    const Buckets<std::uint32_t> sums_of(model_.variables.size(), [&](const auto& put) {
      for (const std::uint32_t c : sums_) {
        for (const Term term : plain_row(model_.constraints[c])->terms) put(term.id(), c);
      }
    });
    weights_.resize(model_.variables.size());
    for (std::size_t c = 0, count = model_.constraints.size(); c < count; ++c) {
      poll(stop_);
      const std::vector<Literal> literals = alternatives_in(model_, model_.constraints[c]);
      if (literals.size() < 3) continue;
      recover_from_pins(literals);
      if (!std::holds_alternative<Linear>(model_.constraints[c].body)) continue;
      // A sum leaves out the Boolean of the value 0, so it has one of any two.
      std::vector<std::uint32_t> sums;
      for (const Literal each : {literals[0], literals[1]})
        sums.insert(sums.end(), sums_of[each / 2].begin(), sums_of[each / 2].end());
      for (const std::uint32_t sum : sums) recover_from_sum(literals, sum);
    }
  }

 private:
  /// The literal implies that the variable has the value.
  struct Pin {
    Literal literal;
    VarId variable;
    Int value;
    std::uint32_t constraint;

    auto operator<=>(const Pin&) const = default;
  };

  void survey() {
    // An integer that only unguarded rows read gains nothing from a literal for each value.
    needs_values_.resize(model_.variables.size());
    const std::function<void(Term)> mark = [&](Term term) {
      const std::optional<structure::View> view = structure::view_of(model_, term);
      if (view) needs_values_[view->variable] = true;
    };
    for (std::uint32_t c = 0; c < model_.constraints.size(); ++c) {
      poll(stop_);
      const Constraint& constraint = model_.constraints[c];
      const Linear* row = plain_row(constraint);
      if (row == nullptr || row->condition.relation == Relation::ne)
        for_each_operand(constraint, mark);
      if (row == nullptr || row->condition.relation != Relation::eq) continue;
      if (constraint.guard.is_none() && row->terms.size() > 2) sums_.push_back(c);
      const std::optional<Literal> guard = as_literal(model_, constraint.guard);
      if (!guard || row->terms.size() != 1 || magnitude(row->coefficients[0]) != 1) continue;
      pins_.push_back(
          {*guard, row->terms[0].id(), row->coefficients[0] * row->condition.operand.value(), c});
    }
    std::sort(pins_.begin(), pins_.end());
    std::erase_if(sums_, [&](std::uint32_t c) { return !total_of(c); });
  }

  /// Returns the position of the one integer in an equation whose other terms are Booleans.
  [[nodiscard]] std::optional<std::size_t> total_of(std::uint32_t c) const {
    const Linear& row = *plain_row(model_.constraints[c]);
    std::optional<std::size_t> found;
    for (std::size_t k = 0; k < row.terms.size(); ++k) {
      if (!is_boolean(model_, row.terms[k]) && std::exchange(found, k)) return std::nullopt;
    }
    const bool fits =
        found && magnitude(row.coefficients[*found]) == 1 && needs_values_[row.terms[*found].id()];
    return fits ? found : std::nullopt;
  }

  [[nodiscard]] auto first_pin(Literal literal, VarId variable) const {
    return std::lower_bound(pins_.begin(), pins_.end(), Pin{literal, variable, -kMaxValue, 0});
  }

  bool restrict(VarId variable, const std::vector<Int>& values) {
    Variable& x = model_.variables[variable];
    if (x.is_open() || !are_different(values)) return false;
    x.domain = x.domain.intersection(IntSet::of_values(values));
    needs_values_[variable] = false;
    return true;
  }

  void recover_from_pins(const std::vector<Literal>& literals) {
    for (auto lead = first_pin(literals[0], 0); lead != pins_.end() && lead->literal == literals[0];
         ++lead) {
      std::vector<Int> values;
      std::vector<std::uint32_t> rows;
      for (const Literal literal : literals) {
        const auto pin = first_pin(literal, lead->variable);
        if (pin == pins_.end() || pin->literal != literal || pin->variable != lead->variable) break;
        values.push_back(pin->value);
        rows.push_back(pin->constraint);
      }
      if (rows.size() < literals.size() || !needs_values_[lead->variable] ||
          !restrict(lead->variable, values)) {
        continue;
      }
      for (const std::uint32_t c : rows) {
        if (!model_.constraints[c].reified) model_.constraints.edit(c).reified = true;
      }
    }
  }

  /// Exactly one of the literals is true.
  void recover_from_sum(const std::vector<Literal>& literals, std::uint32_t c) {
    const Constraint& equation = model_.constraints[c];
    const Linear& row = *plain_row(equation);
    const std::optional<std::size_t> total =
        row.terms.size() <= literals.size() + 1 ? total_of(c) : std::nullopt;
    if (!total) return;
    const Term x = row.terms[*total];
    for (std::size_t k = 0; k < row.terms.size(); ++k)
      weights_[row.terms[k].id()] = row.coefficients[k];
    Wide rest = row.condition.operand.value();
    std::size_t met = 1;
    std::vector<Wide> gains;
    for (const Literal literal : literals) {
      const Wide weight = std::exchange(weights_[literal / 2], 0);
      met += weight != 0 ? 1 : 0;
      rest -= literal % 2 == 1 ? weight : 0;
      gains.push_back(literal % 2 == 1 ? -weight : weight);
    }
    for (const Term term : row.terms) weights_[term.id()] = 0;
    std::vector<Int> values;
    for (const Wide gain : gains) {
      if (!representable(rest - gain)) return;
      values.push_back(row.coefficients[*total] * static_cast<Int>(rest - gain));
    }
    if (met != row.terms.size() || !restrict(x.id(), values)) return;
    const Constraint like{.source = equation.source, .background = equation.background};
    for (std::size_t k = 0; k < literals.size(); ++k) {
      Constraint link = like;
      const Relation relation = literals[k] % 2 == 1 ? Relation::ne : Relation::eq;
      link.body = Linear{{1}, {x}, {relation, Term::constant(values[k])}};
      link.guard = Term::variable(literals[k] / 2);
      link.reified = true;
      model_.constraints.push_back(std::move(link));
    }
  }

  Model& model_;
  const std::stop_token& stop_;
  std::vector<Pin> pins_;
  std::vector<std::uint32_t> sums_;
  std::vector<bool> needs_values_;
  std::vector<Int> weights_;  // by variable; 0 between uses
};

}  // namespace

bool equate_equivalent_literals(Model& model, const std::stop_token& stop) {
  std::vector<Edge> implications;
  std::vector<std::uint32_t> origins;
  for (std::uint32_t c = 0; c < model.constraints.size(); ++c) {
    poll(stop);
    const auto clause = as_binary_clause(model, model.constraints[c]);
    if (!clause) continue;
    const auto [a, b] = *clause;
    implications.insert(implications.end(), {{a ^ 1U, b}, {b ^ 1U, a}});
    origins.push_back(c);
  }
  if (origins.size() < 2) return false;
  const std::vector<std::uint32_t> component =
      strong_components(static_cast<std::uint32_t>(2 * model.variables.size()), implications);
  bool found = false;
  for (std::size_t k = 0; k < origins.size(); ++k) {
    const auto [a, b] = implications[2 * k];
    if (component[a] != component[b] || a / 2 == b / 2) continue;
    const Constraint& clause = model.constraints[origins[k]];
    const bool agree = a % 2 == b % 2;
    Linear equation{{1, agree ? -1 : 1},
                    {Term::variable(a / 2), Term::variable(b / 2)},
                    {Relation::eq, Term::constant(agree ? 0 : 1)}};
    model.constraints.replace(
        origins[k],
        {.body = std::move(equation), .source = clause.source, .background = clause.background});
    found = true;
  }
  return found;
}

std::vector<VarId> pair_half_reifications(Model& model, const std::stop_token& stop) {
  std::vector<Half> halves;
  std::vector<bool> is_guard(2 * model.variables.size());
  for (std::uint32_t c = 0; c < model.constraints.size(); ++c) {
    poll(stop);
    if (const std::optional<Half> half = half_of(model, c)) {
      halves.push_back(*half);
      is_guard[half->guard] = true;
    }
  }
  std::erase_if(halves, [&](const Half& half) { return !is_guard[half.guard ^ 1U]; });
  std::stable_sort(halves.begin(), halves.end(), [](const Half& a, const Half& b) {
    return std::pair(a.key(), a.guard) < std::pair(b.key(), b.guard);
  });
  std::vector<VarId> guards;
  std::vector<bool> dropped(model.constraints.size());
  for (std::size_t k = 1; k < halves.size(); ++k) {
    poll(stop);
    const Half& first = halves[k - 1];
    const Half& second = halves[k];
    if (first.key() != second.key() || first.guard == second.guard ||
        !are_opposite(model, first, second)) {
      continue;
    }
    model.constraints.edit(first.constraint).reified = true;
    dropped[second.constraint] = true;
    guards.push_back(first.guard / 2);
  }
  std::size_t place = 0;
  model.constraints.erase_if([&](const Constraint& /*each*/) { return dropped[place++]; });
  return guards;
}

void recover_one_hot_encodings(Model& model, const std::stop_token& stop) {
  OneHotRecovery(model, stop).run();
}

void strengthen_index_equations(Model& model, const std::stop_token& stop) {
  std::vector<bool> is_index(model.variables.size());
  for (const Constraint& constraint : model.constraints) {
    const auto* element = std::get_if<Element>(&constraint.body);
    if (element == nullptr || element->axes.size() != 1) continue;
    if (const auto view = structure::view_of(model, element->axes[0].index))
      is_index[view->variable] = true;
  }
  for (std::size_t c = 0; c < model.constraints.size(); ++c) {
    poll(stop);
    const Constraint& constraint = model.constraints[c];
    const Linear* row = constraint.guard.is_none() ? plain_row(constraint) : nullptr;
    if (row == nullptr || row->terms.size() != 3 || row->condition.relation != Relation::eq ||
        constraint.strength != Strength::automatic) {
      continue;
    }
    const auto size = [&](std::size_t k) {
      return model.variables[row->terms[k % 3].id()].domain.size();
    };
    for (std::size_t k = 0; k < 3; ++k) {
      const bool has_stride = magnitude(row->coefficients[(k + 1) % 3]) > 1 ||
                              magnitude(row->coefficients[(k + 2) % 3]) > 1;
      if (is_index[row->terms[k].id()] && magnitude(row->coefficients[k]) == 1 && has_stride &&
          size(k + 1) * size(k + 2) <= kMostMatrixCells) {
        model.constraints.edit(c).strength = Strength::domain;
        break;
      }
    }
  }
}

}  // namespace tauten::core

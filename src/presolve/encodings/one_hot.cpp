#include <algorithm>
#include <tuple>

#include "model/scope.hpp"
#include "presolve/encodings/encodings.hpp"
#include "presolve/encodings/literals.hpp"
#include "presolve/structure/evaluation.hpp"
#include "util/buckets.hpp"

namespace tauten::core::encodings {
namespace {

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
    for (const Constraint& constraint : model_.constraints) {
      poll(stop_);
      const std::vector<Literal> literals = alternatives_in(model_, constraint);
      if (literals.size() < 3) continue;
      recover_from_pins(literals);
      if (!std::holds_alternative<Linear>(constraint.body)) continue;
      // A sum leaves out the Boolean of the value 0, so it has one of any two.
      std::vector<std::uint32_t> sums;
      for (const Literal each : {literals[0], literals[1]})
        sums.insert(sums.end(), sums_of[variable_of(each)].begin(),
                    sums_of[variable_of(each)].end());
      for (const std::uint32_t sum : sums) recover_from_sum(literals, sum);
    }
    for (const std::uint32_t c : to_reify_) {
      if (!model_.constraints[c].reified) model_.constraints.edit(c).reified = true;
    }
    model_.constraints.append(links_);
  }

 private:
  /// The literal implies that the variable has the value.
  struct Pin {
    Literal literal;
    VarId variable;
    Int value;
    std::uint32_t constraint;

    bool operator<(const Pin& other) const {
      return std::tie(literal, variable, value, constraint) <
             std::tie(other.literal, other.variable, other.value, other.constraint);
    }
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
      to_reify_.insert(to_reify_.end(), rows.begin(), rows.end());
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
      const Wide weight = std::exchange(weights_[variable_of(literal)], 0);
      met += weight != 0 ? 1 : 0;
      rest -= is_negated(literal) ? weight : 0;
      gains.push_back(is_negated(literal) ? -weight : weight);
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
      const Relation relation = is_negated(literals[k]) ? Relation::ne : Relation::eq;
      link.body = Linear{{1}, {x}, {relation, Term::constant(values[k])}};
      link.guard = Term::variable(variable_of(literals[k]));
      link.reified = true;
      links_.push_back(std::move(link));
    }
  }

  Model& model_;
  const std::stop_token& stop_;
  std::vector<Pin> pins_;
  std::vector<std::uint32_t> sums_;
  std::vector<std::uint32_t> to_reify_;
  std::vector<Constraint> links_;
  std::vector<bool> needs_values_;
  std::vector<Int> weights_;  // by variable; 0 between uses
};

}  // namespace

void recover_one_hot_encodings(Model& model, const std::stop_token& stop) {
  OneHotRecovery(model, stop).run();
}

}  // namespace tauten::core::encodings

// This file reads solutions.
#include <stdexcept>

#include "api/importer.hpp"
#include "model/check/check.hpp"
#include "model/result/gap.hpp"

namespace tauten {
namespace {

/// A global constraint's node becomes the constant that it is in the solution.
class Evaluator final : public detail::Importer {
 public:
  Evaluator(core::Model& scratch, const detail::SolutionData& solution)
      : Importer(scratch), owner_(solution.owner), values_(solution.found.values) {}

 private:
  core::Term leaf(const Expr& expression) override {
    return detail::checked_leaf(expression, owner_, values_.size());
  }

  core::Term global(const detail::ExprDetail& node) override {
    core::Constraint own = constraint(*node.global);
    if (!node.is_quantity) return core::Term::constant(core::holds(model_, own, values_) ? 1 : 0);
    core::Condition& test = detail::condition_of(own.body);
    test = {core::Relation::not_in, {}, {}};
    if (!core::holds(model_, own, values_))
      return model_.expressions.make(core::Op::div,
                                     {core::Term::constant(0), core::Term::constant(0)});
    if (const auto* element = std::get_if<core::Element>(&own.body)) {
      core::Wide cell = 0;
      for (const core::Element::Axis& axis : element->axes)
        cell = cell * axis.size + *core::evaluate(model_, axis.index, values_);
      return element->cells[static_cast<std::size_t>(cell)];
    }
    // The checker only says whether a count or a position meets a condition.
    core::Range range{0, std::ssize(node.global->lists[0])};
    while (range.min < range.max) {
      const core::Int middle = (range.min + range.max) / 2;
      test = {core::Relation::le, core::Term::constant(middle)};
      core::holds(model_, own, values_) ? range.max = middle : range.min = middle + 1;
    }
    return core::Term::constant(range.min);
  }

  const detail::Identity& owner_;
  const core::Assignment& values_;
};

}  // namespace

std::optional<core::Wide> detail::evaluate(const SolutionData& solution, const Expr& expression) {
  core::Model scratch;
  const core::Term term = Evaluator(scratch, solution).term(expression);
  return core::evaluate(scratch, term, solution.found.values);
}

Value Solution::operator[](const Expr& expression) const {
  const std::optional<core::Wide> value = detail::evaluate(*data_, expression);
  if (!value) throw std::invalid_argument("the expression is undefined in this solution");
  if (!core::representable(*value)) throw LimitError("the value passes 2^62 in magnitude");
  return static_cast<Value>(*value);
}

std::vector<Value> Solution::objectives() const {
  std::vector<Value> values = data_->found.objective;
  if (values.empty()) return values;
  if (!has_integer_objective())
    throw UnsupportedError("", 0, "the objective has decimals: ask for real_objective");
  values = data_->objective->shown(std::move(values));
  for (Value& value : values) {
    const core::Wide scaled = core::in_file_units(data_->objective->units, value).floor();
    value = static_cast<Value>(scaled);
    if (value != scaled) throw LimitError("the objective passes 64 bits: ask for real_objective");
  }
  return values;
}

std::optional<Value> Solution::objective() const {
  const std::vector<Value> values = objectives();
  return values.empty() ? std::nullopt : std::optional(values.front());
}

std::optional<double> Solution::real_objective() const {
  if (data_->found.objective.empty()) return std::nullopt;
  return core::in_file_units(data_->objective->units, data_->found.objective.front())
      .nearest_double();
}

bool Solution::has_integer_objective() const {
  return !data_->found.objective.empty() && data_->objective->units.decimals == 0;
}

bool Solution::has_ranked_objectives() const {
  return !data_->found.objective.empty() && data_->objective->ranked;
}

double Solution::seconds() const {
  return data_->found.seconds;
}

std::optional<Value> Solution::bound() const {
  return detail::whole_bound(*data_->objective, data_->found.bound);
}

std::optional<double> Solution::real_bound() const {
  if (!data_->found.bound) return std::nullopt;
  return core::in_file_units(data_->objective->units, *data_->found.bound).nearest_double();
}

std::optional<Value> detail::whole_bound(const core::Objective& objective,
                                         std::optional<Value> bound) {
  if (!bound) return std::nullopt;
  const core::WideDecimal exact = core::in_file_units(objective.units, *bound);
  const core::Wide whole = objective.goal == core::Goal::minimize ? exact.floor() : exact.ceil();
  return whole == static_cast<Value>(whole) ? std::optional(static_cast<Value>(whole))
                                            : std::nullopt;
}

std::vector<Origin> Solution::broken() const {
  std::vector<Origin> origins;
  for (const core::SoftConstraint& soft : data_->outline->model.soft) {
    if (data_->found.values[soft.broken] != 0) origins.push_back(soft.origin);
  }
  return origins;
}

std::string Solution::label(const Var& variable) const {
  const Value value = (*this)[variable];
  const std::vector<std::string>& labels = variable.labels();
  return value >= 0 && value < std::ssize(labels) ? labels[static_cast<std::size_t>(value)]
                                                  : std::to_string(value);
}

Var Solution::variable(std::string_view name) const {
  return detail::variable_named(*data_->outline, data_->owner, name);
}

}  // namespace tauten

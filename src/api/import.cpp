// This file copies expressions and constraints into their model. A quantity, or the truth of a
// global constraint, gets a variable there. Its definition can be met whatever the other variables
// are, so it changes no solution.
#include <algorithm>

#include "api/importer.hpp"
#include "model/decomposition.hpp"
#include "model/scope.hpp"

namespace tauten::detail {
namespace {

using core::Op;
using core::Term;

class LimitedBuilder final : public core::ExpressionBuilder {
 public:
  using ExpressionBuilder::ExpressionBuilder;

  void charge(core::Wide count, std::size_t size) override {
    bytes_ += count * size;
    if (bytes_ > core::Wide{1} << 30)
      limit("the constraint is too large to be part of an expression");
  }
  void refuse(const std::string& cause) const override { throw UnsupportedError("", 0, cause); }
  void limit(const std::string& cause) const override { throw LimitError(cause); }

 private:
  core::Wide bytes_ = 0;
};

/// Once the other operands are fixed, it fixes the last to whether they meet the rule.
class ReifiedRule final : public Propagator {
 public:
  explicit ReifiedRule(std::shared_ptr<const Propagator> rule) : rule_(std::move(rule)) {}

  void propagate(Domains& domains) const override {
    std::vector<Value> values;
    for (std::size_t k = 0; k + 1 < domains.size(); ++k) {
      if (!domains.fixed(k)) return;
      values.push_back(domains.min(k));
    }
    domains.fix(values.size(), rule_->holds(values) ? 1 : 0);
  }

 private:
  std::shared_ptr<const Propagator> rule_;
};

class ModelImporter final : public Importer {
 public:
  explicit ModelImporter(ModelData& data) : Importer(data.model), data_(data) {}

 private:
  /// So many items of each list go into the name of a variable.
  static constexpr std::size_t kItemsInName = 4;

  Term leaf(const Expr& expression) override {
    return checked_leaf(expression, data_.identity, model_.variables.size());
  }

  [[nodiscard]] bool is_boolean(core::VarId variable) const override {
    const core::IntSet& domain = model_.variables[variable].domain;
    return domain.empty() || (domain.min() >= 0 && domain.max() <= 1);
  }

  Term global(const ExprDetail& node) override {
    if (const auto known = data_.globals.find(node.global); known != data_.globals.end())
      return known->second;
    core::Constraint own = constraint(*node.global);
    own.background = true;
    core::Terms defined;
    core::replace_operands(own, [&](Term operand) {
      return bounds().always_defined(operand)
                 ? operand
                 : or_zero(operand, make(Op::eq, {operand, operand}), defined);
    });
    std::string name = describe(*node.global, kItemsInName);
    const Term result = node.is_quantity ? define_quantity(std::move(own), std::move(name), defined)
                                         : define_truth(std::move(own), std::move(name));
    if (defined.empty()) return data_.globals[node.global] = result;
    const Term otherwise = node.is_quantity ? make(Op::div, {Term::constant(0), Term::constant(0)})
                                            : Term::constant(0);
    return data_.globals[node.global] =
               make(Op::if_then_else,
                    {model_.expressions.make(Op::logical_and, defined), result, otherwise});
  }

  Term make(Op op, std::initializer_list<Term> operands) {
    return model_.expressions.make(op, operands);
  }

  Term or_zero(Term operand, Term is_usable, core::Terms& defined) {
    defined.push_back(is_usable);
    return make(Op::if_then_else, {is_usable, operand, Term::constant(0)});
  }

  core::unbounded::TermBounds& bounds() {
    if (!data_.bounds) data_.bounds.emplace(model_.expressions, model_.variables);
    data_.bounds->grow();
    return *data_.bounds;
  }

  /// The values are those that the cells can have.
  core::Variable variable_for(const core::Terms& cells) {
    core::Variable result;
    std::vector<core::Range> ranges;
    for (const Term cell : cells) {
      const core::unbounded::Interval range = bounds().range(cell);
      if (range.empty()) continue;
      ranges.push_back(
          {std::clamp<core::Int>(core::saturate(range.min), -core::kMaxValue, core::kMaxValue),
           std::clamp<core::Int>(core::saturate(range.max), -core::kMaxValue, core::kMaxValue)});
      result.open_below = result.open_below || range.min < -core::kMaxValue;
      result.open_above = result.open_above || range.max > core::kMaxValue;
    }
    if (ranges.empty()) ranges.push_back({0, 0});
    result.domain = core::IntSet::of_ranges(std::move(ranges));
    return result;
  }

  Term define_quantity(core::Constraint definition, std::string name, core::Terms& defined) {
    core::Variable variable;
    if (auto* element = std::get_if<core::Element>(&definition.body)) {
      for (core::Element::Axis& axis : element->axes) {
        const core::unbounded::Interval range = bounds().range(axis.index);
        if (range.min >= 0 && range.max < axis.size) continue;
        axis.index = or_zero(
            axis.index, model_.expressions.make_member(axis.index, {0, axis.size - 1}), defined);
      }
      variable = variable_for(element->cells);
    } else {
      // A count or a position is at most the number of operands.
      core::Int operands = 0;
      std::visit(
          [&](const auto& kind) {
            if constexpr (requires { kind.terms; }) operands = std::ssize(kind.terms);
          },
          definition.body);
      variable.domain = {0, operands};
    }
    variable.name = std::move(name);
    const Term result = condition_of(definition.body).operand =
        data_.add_auxiliary(std::move(variable));
    model_.constraints.push_back(std::move(definition));
    return result;
  }

  Term define_truth(core::Constraint required, std::string name) {
    core::Constraint definition{.background = true};
    if (const auto* custom = std::get_if<core::Custom>(&required.body)) {
      required.guard = data_.add_auxiliary({.domain = {0, 1}, .name = std::move(name)});
      core::Terms operands = custom->terms;
      operands.push_back(required.guard);
      definition.body =
          core::Custom{std::move(operands), std::make_shared<const ReifiedRule>(custom->rule)};
    } else {
      data_.forget_outline();
      LimitedBuilder builder(model_);
      definition.body = core::Intension{core::predicate_of(builder, {&required, 1})};
      builder.post_definitions({});
      definition.guard = required.guard =
          data_.add_auxiliary({.domain = {0, 1}, .name = std::move(name)});
      definition.reified = true;
    }
    model_.constraints.push_back(std::move(definition));
    // Where it is to hold, its own propagator is much stronger.
    model_.constraints.push_back(required);
    return required.guard;
  }

  ModelData& data_;
};

}  // namespace

core::Term import_term(ModelData& data, const Expr& expression) {
  return ModelImporter(data).term(expression);
}

core::Constraint import_constraint(ModelData& data, const Constraint& constraint) {
  return ModelImporter(data).constraint(Access::data(constraint));
}

}  // namespace tauten::detail

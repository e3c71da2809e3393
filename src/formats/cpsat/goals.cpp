// This file translates the objective, the search strategies and the hint.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/cpsat/translator.hpp"
#include "model/network.hpp"
#include "model/wide_decimal.hpp"

namespace tauten::core::cpsat {
namespace {

using ModelProto = proto::CpModelProto;

/// A double stands for its shortest decimal form, which is what its author wrote.
WideDecimal decimal_of(const Translator& to, double number) {
  if (!std::isfinite(number)) to.fail(fmt::format("{} is no finite number", number));
  const ScannedDecimal scanned = scan_decimal(fmt::format("{}", number)).value_or(ScannedDecimal());
  return WideDecimal(scanned.units, -static_cast<int>(scanned.decimals));
}

/// The objective is factor * sum + offset, and the factor is positive.
void set_objective(Translator& to, Goal goal, LinearExpr sum, const WideDecimal& factor,
                   const WideDecimal& offset) {
  Wide constant = 0;
  if (!sum.empty() && sum.back().term.is_constant()) {
    constant = sum.back().weight;
    sum.pop_back();
  }
  const int unit = std::min({factor.exponent(), offset.exponent(), 0});
  const Int scale = to.constant(factor.floor(unit)).value();
  const Wide shift = checked_add(offset.floor(unit), checked_multiply(scale, constant));
  to.model.objective = {goal, {to.term(sum)}, to.line(), {scale, shift, -unit}};
}

void translate_integer_objective(Translator& to, const proto::CpObjectiveProto& objective) {
  LinearExpr sum = to.sum(to.known(objective).vars(), objective.coeffs());
  if (!objective.domain().empty()) {
    to.begin_source("the objective's domain");
    to.post_in_domain(sum, objective.domain());
  }
  const double scaling = objective.scaling_factor() == 0 ? 1 : objective.scaling_factor();
  const WideDecimal factor = decimal_of(to, scaling);
  WideDecimal offset = decimal_of(to, objective.offset());
  // A product of long decimals is kept to the precision of a double, as CP-SAT has it.
  offset = magnitude(factor.digits()) == 1 || offset.exponent() >= 0
               ? WideDecimal(checked_multiply(factor.digits(), offset.digits()),
                             factor.exponent() + offset.exponent())
               : decimal_of(to, scaling * objective.offset());
  if (scaling > 0) return set_objective(to, Goal::minimize, std::move(sum), factor, offset);
  for (LinearTerm& each : sum) each.weight = -each.weight;
  set_objective(to, Goal::maximize, std::move(sum), -factor, offset);
}

/// Returns the number as the nearest multiple of 10^unit.
Wide rounded(const WideDecimal& number, int unit) {
  if (number.exponent() >= unit) return number.floor(unit);
  return floor_div<Wide>(number.floor(unit - 1) + 5, 10);
}

/// The weights are exact if the sum then fits. Otherwise they keep as many digits as leave the sum
/// below 2^53, which is also CP-SAT's limit.
void translate_float_objective(Translator& to, const proto::FloatObjectiveProto& objective) {
  to.require_equal_lengths(to.known(objective).vars_size(), objective.coeffs_size(),
                           "vars and coeffs");
  std::vector<WideDecimal> weights;
  std::vector<double> reaches;
  double activity = 0;
  std::optional<int> finest;
  for (int k = 0; k < objective.vars_size(); ++k) {
    const WideDecimal& weight = weights.emplace_back(decimal_of(to, objective.coeffs(k)));
    const auto [min, max] = to.range({to.weighted(1, objective.vars(k))});
    reaches.push_back(static_cast<double>(std::max({-min, max, Wide{1}})));
    activity += std::abs(objective.coeffs(k)) * reaches.back();
    if (weight.digits() != 0)
      finest = std::min(weight.exponent(), finest.value_or(weight.exponent()));
  }
  if (!std::isfinite(activity)) to.refuse("a sum past the range of doubles");
  int unit = std::min(finest.value_or(0), 0);
  if (activity > 0 && std::log10(activity) - unit > std::log10(0x1p60))
    unit = static_cast<int>(std::ceil(std::log10(activity) - std::log10(0x1p53)));

  LinearExpr sum;
  double error = 0;
  Wide constant = 0;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    const Wide weight = rounded(weights[k], unit);
    const LinearTerm each = to.weighted(weight, objective.vars(static_cast<int>(k)));
    each.term.is_constant() ? void(constant += each.weight) : sum.push_back(each);
    if (weights[k].exponent() >= unit) continue;
    const double own = weight == 0 ? objective.coeffs(static_cast<int>(k))
                                   : (WideDecimal(weight, unit) - weights[k]).nearest_double();
    error += std::abs(own) * reaches[k];
  }
  merge_terms(sum);
  if (constant != 0) sum.push_back({constant, Term::constant(1)});
  if (error > 0) {
    to.warn(
        fmt::format("the weights are rounded to multiples of 1e{}, which changes the "
                    "objective by about {:.2g} at most",
                    unit, error));
  }
  // Digits of the offset that lie far below those of the weights show in no double.
  constexpr int kFinerDigits = 18;
  const WideDecimal offset = decimal_of(to, objective.offset());
  const int offset_unit = std::max(offset.exponent(), unit - kFinerDigits);
  set_objective(to, objective.maximize() ? Goal::maximize : Goal::minimize, std::move(sum),
                WideDecimal(1, unit), WideDecimal(rounded(offset, offset_unit), offset_unit));
}

/// A phase has plain variables, so an expression gives way to its variable. A run of negated ones
/// becomes a phase with the mirrored choices.
void translate_strategy(Translator& to, const proto::DecisionStrategyProto& strategy) {
  using enum VariableChoice;
  using Value = ValueChoice;
  constexpr std::array kVariableChoices{input_order, smallest, largest, first_fail,
                                        anti_first_fail};
  constexpr std::array kValueChoices{Value::min,           Value::max,    Value::split,
                                     Value::reverse_split, Value::median, Value::split_random};
  if (!strategy.unknown_fields().empty()) to.warn("a setting that OR-Tools 9.15 lacks is ignored");
  LinearExpr order;
  for (const std::int32_t each : strategy.variables()) order.push_back(to.weighted(1, each));
  for (const proto::Expression& each : strategy.exprs()) {
    for (const LinearTerm& summand : to.sum(each)) order.push_back(summand);
  }
  std::optional<bool> mirrored;
  for (const auto& [weight, term] : order) {
    if (!term.is_variable()) continue;
    if (std::exchange(mirrored, weight < 0) != (weight < 0)) {
      auto variable = static_cast<std::size_t>(strategy.variable_selection_strategy());
      auto value = static_cast<std::size_t>(strategy.domain_reduction_strategy());
      if (weight < 0 && (variable == 1 || variable == 2)) variable = 3 - variable;
      if (weight < 0 && value < 4) value ^= 1;
      to.model.search.phases.push_back(
          {{}, kVariableChoices.at(variable), kValueChoices.at(value)});
    }
    to.model.search.phases.back().terms.push_back(term);
  }
}

}  // namespace

void translate_objective(Translator& to) {
  if (to.parsed.has_objective()) {
    to.enter(ModelProto::kObjectiveFieldNumber);
    if (to.parsed.has_floating_point_objective())
      to.fail("the model has a floating-point objective too");
    translate_integer_objective(to, to.parsed.objective());
  } else if (to.parsed.has_floating_point_objective()) {
    to.enter(ModelProto::kFloatingPointObjectiveFieldNumber);
    translate_float_objective(to, to.parsed.floating_point_objective());
  }
}

void translate_search(Translator& to) {
  to.model.search.advisory = true;
  for (int k = 0; k < to.parsed.search_strategy_size(); ++k) {
    to.enter(ModelProto::kSearchStrategyFieldNumber, k);
    translate_strategy(to, to.parsed.search_strategy(k));
  }
  if (!to.parsed.has_solution_hint()) return;
  to.enter(ModelProto::kSolutionHintFieldNumber);
  const proto::PartialVariableAssignment& hint = to.parsed.solution_hint();
  to.require_equal_lengths(hint.vars_size(), hint.values_size(), "vars and values");
  for (int k = 0; k < hint.vars_size(); ++k) {
    const auto [sign, term] = to.weighted(1, hint.vars(k));
    if (term.is_variable() && representable(hint.values(k)))
      to.model.search.hint.push_back({term, static_cast<Int>(sign) * hint.values(k)});
  }
}

}  // namespace tauten::core::cpsat

#include <algorithm>
#include <array>
#include <tuple>

#include "presolve/encodings/encodings.hpp"
#include "presolve/encodings/literals.hpp"

namespace tauten::core::encodings {
namespace {

/// The two halves of a longer row are left apart, where the reductions can work on them.
constexpr std::size_t kLongestPairedRow = 3;

/// A half is a guarded row, with its terms in order and its first weight positive.
struct Half {
  Literal guard = 0;
  std::uint32_t constraint = 0;
  int sign = 1;
  std::array<std::pair<VarId, Int>, kLongestPairedRow> sum{};

  [[nodiscard]] auto key() const { return std::tuple(variable_of(guard), sum); }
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
    return allowed_sums(*plain_row(model.constraints[half.constraint])).mapped(half.sign, 0);
  };
  return values &&
         values->intersection(allowed(a)) == values->intersection(allowed(b).complement());
}

}  // namespace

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
  std::erase_if(halves, [&](const Half& half) { return !is_guard[negation(half.guard)]; });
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
    guards.push_back(variable_of(first.guard));
  }
  std::size_t place = 0;
  model.constraints.erase_if([&](const Constraint& /*each*/) { return dropped[place++]; });
  return guards;
}

}  // namespace tauten::core::encodings

// Objectives, bounds and the gap between them are reported in the units of the user's file.
#pragma once

#include "model/model.hpp"
#include "model/result/search_result.hpp"
#include "model/wide_decimal.hpp"

namespace tauten::core {

/// The value is one that the model's objective takes, or a bound on it.
WideDecimal in_file_units(const ObjectiveUnits& units, Int value);

/// Returns the distance between the two, over the larger of them in size. It is 0 only if they are
/// equal.
double relative_gap(const ObjectiveUnits& units, Int objective, Int bound);

/// Returns the distance between the two.
double absolute_gap(const ObjectiveUnits& units, Int objective, Int bound);

/// Returns nothing without a solution or a bound.
std::optional<double> relative_gap(const ObjectiveUnits& units, const SearchResult& result);

}  // namespace tauten::core

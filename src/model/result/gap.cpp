#include "model/result/gap.hpp"

namespace tauten::core {
namespace {

Wide without_decimals(const ObjectiveUnits& units, Int value) {
  return Wide{units.scale} * value + units.offset;
}

}  // namespace

WideDecimal in_file_units(const ObjectiveUnits& units, Int value) {
  return WideDecimal(without_decimals(units, value), -units.decimals);
}

double relative_gap(const ObjectiveUnits& units, Int objective, Int bound) {
  if (objective == bound) return 0;
  const Wide found = without_decimals(units, objective);
  const Wide proved = without_decimals(units, bound);
  return static_cast<double>(magnitude(found - proved)) /
         static_cast<double>(std::max(magnitude(found), magnitude(proved)));
}

double absolute_gap(const ObjectiveUnits& units, Int objective, Int bound) {
  return WideDecimal(units.scale * magnitude(Wide{objective} - bound), -units.decimals)
      .nearest_double();
}

std::optional<double> relative_gap(const ObjectiveUnits& units, const SearchResult& result) {
  if (!result.last || !result.bound) return std::nullopt;
  return relative_gap(units, result.last->objective.front(), *result.bound);
}

}  // namespace tauten::core

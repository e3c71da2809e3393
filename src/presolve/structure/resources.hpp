// These functions read the resources of a schedule from no-overlap, cumulative and reservoirs.
#pragma once

#include <map>

#include "presolve/structure/schedule.hpp"
#include "presolve/structure/time_forms.hpp"

namespace tauten::core::structure {

/// Returns an amount on the choices of the cases, with one value for all their options.
Amount amount_over(const Choices& choices, const Cases& cases, Int initial);

/// Returns the value of the amount in the present case.
Int& cell(Amount& amount, const Cases& cases);

/// Returns the sum without its points.
std::optional<Amount> amount_of(const Choices& choices, const Sum& sum);

inline bool is_point_plus_offset(const Sum& sum) {
  return sum.points.empty() || (sum.points.size() == 1 && sum.points[0].second == 1);
}

/// These are the times that points may take under each option of a choice, or of kNone.
struct Calendars {
  const Choices& choices;
  std::map<std::pair<PointId, ChoiceId>, std::vector<IntSet>> times{};

  void restrict(PointId point, ChoiceId choice, Option option, const IntSet& allowed);
};

/// Adds to a schedule that has only the machines of pairs so far, and marks the constraints that it
/// has read as covered. The fixed tasks of a machine become calendars.
void add_resources(const Model& model, const Scopes& scopes, TimeForms& forms, Schedule& schedule,
                   Calendars& calendars, std::vector<bool>& covered);

}  // namespace tauten::core::structure

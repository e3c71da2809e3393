#include "presolve/structure/resources.hpp"

#include <algorithm>
#include <set>

#include "presolve/structure/evaluation.hpp"

namespace tauten::core::structure {

Amount amount_over(const Choices& choices, const Cases& cases, Int initial) {
  const auto size = [&](ChoiceId c) { return c == kNone ? 1 : choices[c].size(); };
  if (cases.choices[0] == kNone) return {initial};
  return {0, cases.choices, size(cases.choices[1]),
          std::vector<Int>(size(cases.choices[0]) * size(cases.choices[1]), initial)};
}

Int& cell(Amount& amount, const Cases& cases) {
  return amount.values.empty() ? amount.constant
                               : amount.values[cases.options[0] * amount.width + cases.options[1]];
}

std::optional<Amount> amount_of(const Choices& choices, const Sum& sum) {
  Cases cases;
  if (!cases.include(sum)) return std::nullopt;
  Amount amount = amount_over(choices, cases, 0);
  for (Option k = 0; k < amount.all().size(); ++k) {
    cases.options = {k / std::max(amount.width, 1U), k % std::max(amount.width, 1U)};
    const Int value = cell(amount, cases) = cases.offset_of(sum);
    if (value != kVoid && magnitude(value) > kLargestNumber) return std::nullopt;
  }
  return amount;
}

void Calendars::restrict(PointId point, ChoiceId choice, Option option, const IntSet& allowed) {
  std::vector<IntSet>& own = times[{point, choice}];
  own.resize(choice == kNone ? 1 : choices[choice].size(), IntSet::all());
  own[option] = own[option].intersection(allowed);
}

namespace {

using ResourceKind = Schedule::Resource::Kind;

struct ResourceReader {
  const Model& model;
  const Scopes& scopes;
  TimeForms& forms;
  Schedule& schedule;
  Calendars& calendars;
  std::vector<bool>& covered;
  const std::size_t paired_uses = schedule.uses.size();
  std::map<std::uint32_t, std::set<PointId>> paired{};  // the points of each machine of pairs

  std::optional<Amount> size_of(Term term) {
    const std::optional<Sum> sum = forms.reader.sum_of(term);
    return sum && sum->points.empty() ? amount_of(forms.choices, *sum) : std::nullopt;
  }

  [[nodiscard]] std::optional<Int> greatest(Term term, int sign) const {
    const std::optional<View> view = view_of(model, term);
    if (!view && !term.is_constant()) return std::nullopt;
    const IntSet values =
        view ? model.variables[view->variable].domain.mapped(view->sign, view->offset)
             : IntSet(term.value(), term.value());
    return std::clamp<Int>(values.mapped(sign, 0).max(), 0, Schedule::kHorizon);
  }

  void read_resource(std::size_t c) {
    const Constraint& constraint = model.constraints[c];
    std::vector<Schedule::Use> uses;
    const auto* machine = std::get_if<NoOverlap>(&constraint.body);
    const Setups* setups = machine != nullptr ? machine->setups.get() : nullptr;
    for (const ResourceEntry& entry : resource_entries(constraint)) {
      scopes.poll();
      const std::optional<Sum> origin = forms.reader.sum_of(entry.origin);
      if (!origin || !is_point_plus_offset(*origin)) return;
      const std::array sizes{amount_of(forms.choices, *origin), size_of(entry.length),
                             size_of(entry.demand)};
      if (!sizes[0] || !sizes[1] || !sizes[2]) return;
      uses.push_back({origin->points.empty() ? kNone : origin->points[0].first, 0,
                      setups != nullptr ? setups->kind_of[uses.size()] : 0, *sizes[0], *sizes[1],
                      *sizes[2]});
    }
    if (uses.empty()) return;
    covered[c] = true;
    if (const auto* stock = std::get_if<Reservoir>(&constraint.body)) {
      add_stock(uses, stock->most, 1);
      return add_stock(std::move(uses), stock->least, -1);
    }
    Schedule::Resource resource;
    if (const auto* shared = std::get_if<Cumulative>(&constraint.body)) {
      const std::optional<Int> most = greatest(shared->condition.operand, 1);
      covered[c] = most.has_value();
      if (!most) return;
      resource.capacity = std::max<Int>(*most - (shared->condition.relation == Relation::lt), 0);
      if (resource.capacity != 1) resource.kind = ResourceKind::cumulative;
    }
    if (setups != nullptr) {
      if (*std::max_element(setups->times.begin(), setups->times.end()) > kLargestNumber) return;
      resource.kinds = setups->kinds;
      resource.setups = setups->times;
    }
    if (resource.kind == ResourceKind::machine) {
      if (setups == nullptr && has_paired_machine(uses)) return;
      turn_breaks_into_calendars(uses, resource);
    }
    add_resource(std::move(resource), std::move(uses));
  }

  void add_resource(Schedule::Resource resource, std::vector<Schedule::Use> uses) {
    for (Schedule::Use& use : uses) {
      use.resource = static_cast<std::uint32_t>(schedule.resources.size());
      schedule.uses.push_back(std::move(use));
    }
    schedule.resources.push_back(std::move(resource));
  }

  void add_stock(std::vector<Schedule::Use> uses, Term limit, int sign) {
    const std::optional<Int> room = limit.is_none() ? std::nullopt : greatest(limit, sign);
    if (!room) return;
    for (Schedule::Use& use : uses) {
      use.demand.constant *= sign;
      for (Int& demand : use.demand.values) demand = demand == kVoid ? 0 : sign * demand;
    }
    add_resource({ResourceKind::stock, *room}, std::move(uses));
  }

  static bool is_break(const Schedule::Use& use) {
    return use.point == kNone && use.offset.values.empty() && use.length.values.empty() &&
           use.demand.values.empty();
  }

  // Models with set-up times state the plain machine too, for its propagation. Its breaks remain.
  bool has_paired_machine(std::vector<Schedule::Use>& uses) {
    if (paired.empty()) {
      for (const Schedule::Use& use : std::span(schedule.uses).first(paired_uses))
        paired[use.resource].insert(use.point);
    }
    for (const auto& machine : paired) {
      const std::set<PointId>& points = machine.second;
      const auto is_inside = [&](const auto& use) {
        return is_break(use) || points.contains(use.point);
      };
      const auto tasks = uses.size() - std::count_if(uses.begin(), uses.end(), is_break);
      if (tasks != points.size() || !std::all_of(uses.begin(), uses.end(), is_inside)) continue;
      turn_breaks_into_calendars(uses, {});
      return true;
    }
    return false;
  }

  void turn_breaks_into_calendars(std::vector<Schedule::Use>& uses,
                                  const Schedule::Resource& machine) {
    constexpr std::size_t kMostRanges = 5'000'000;
    const auto first_break = std::stable_partition(uses.begin(), uses.end(), std::not_fn(is_break));
    const std::vector<Schedule::Use> breaks(first_break, uses.end());
    uses.erase(first_break, uses.end());
    if (breaks.empty() || breaks.size() * uses.size() > kMostRanges) return;
    const auto setup = [&](const Schedule::Use& a, const Schedule::Use& b) {
      return machine.setups.empty() ? 0 : machine.setups[a.kind * machine.kinds + b.kind];
    };
    std::vector<Option> options(forms.choices.size());
    for (const Schedule::Use& use : uses) {
      Cases cases;
      for (const Amount* amount : {&use.offset, &use.length, &use.demand})
        std::for_each(amount->choices.begin(), amount->choices.end(),
                      [&](ChoiceId c) { cases.include(c); });
      if (cases.choices[1] != kNone || use.point == kNone) continue;
      const ChoiceId choice = cases.choices[0];
      for (Option option = 0; option < (choice == kNone ? 1 : forms.choices[choice].size());
           ++option) {
        if (choice != kNone) options[choice] = option;
        const Int offset = use.offset.at(options);
        const Int length = use.length.at(options);
        if (offset == kVoid || length <= 0 || use.demand.at(options) <= 0) continue;
        std::vector<Range> blocked;
        for (const Schedule::Use& pause : breaks) {
          if (pause.length.constant <= 0 || pause.demand.constant <= 0) continue;
          const Int begin = pause.offset.constant - offset;
          blocked.push_back({begin - setup(use, pause) - length + 1,
                             begin + pause.length.constant + setup(pause, use) - 1});
        }
        calendars.restrict(use.point, choice, option,
                           IntSet::of_ranges(std::move(blocked)).complement());
      }
    }
  }
};

}  // namespace

void add_resources(const Model& model, const Scopes& scopes, TimeForms& forms, Schedule& schedule,
                   Calendars& calendars, std::vector<bool>& covered) {
  ResourceReader reader{model, scopes, forms, schedule, calendars, covered};
  for (std::size_t c = 0; c < covered.size(); ++c) reader.read_resource(c);
}

}  // namespace tauten::core::structure

#include "presolve/structure/machines.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "util/graph/clique_cover.hpp"
#include "util/graph/disjoint_sets.hpp"

namespace tauten::core::structure {
namespace {

/// A member of a machine is a point, under one option of its choice or in any case.
using Member = std::tuple<PointId, ChoiceId, Option>;

std::vector<const Comparison*> timed_parts(const Disjunction& disjunction) {
  std::vector<const Comparison*> parts;
  for (const Comparison& each : disjunction) {
    if (!each.sum.points.empty() || each.sum.selection != nullptr) parts.push_back(&each);
  }
  return parts;
}

// A point need not be the start of its task: presolve may have merged that into a lateness, say. A
// gap can then be negative. This returns offsets from the points to starts that make gaps positive.
std::vector<Int> start_offsets(const std::vector<Int>& gaps, std::size_t n) {
  constexpr int kMostRounds = 30;
  std::vector<Int> offsets(n);
  if (std::none_of(gaps.begin(), gaps.end(), [](Int gap) { return gap != kVoid && gap < 1; }))
    return offsets;
  const auto median = [&](const auto& value_at) {
    std::vector<Int> values;
    for (std::size_t k = 0; k < n; ++k) {
      if (value_at(k) > kVoid / 2) values.push_back(value_at(k));
    }
    std::sort(values.begin(), values.end());
    return values.empty() ? 0 : values[values.size() / 2];
  };
  std::vector<Int> usual(n);
  for (std::size_t a = 0; a < n; ++a)
    usual[a] = median([&](std::size_t b) { return gaps[a * n + b]; });
  for (std::size_t b = 0; b < n; ++b)
    offsets[b] = -median([&](std::size_t a) { return gaps[a * n + b] - usual[a]; });
  bool changed = true;
  for (int round = 0; round < kMostRounds && std::exchange(changed, false); ++round) {
    for (std::size_t k = 0; k < gaps.size(); ++k) {
      if (gaps[k] == kVoid || offsets[k / n] < gaps[k] + offsets[k % n]) continue;
      offsets[k / n] = gaps[k] + offsets[k % n] - 1;
      changed = true;
    }
  }
  return offsets;
}

class MachineFinder {
 public:
  MachineFinder(const TimeForms& forms, Schedule& schedule) : forms_(forms), schedule_(schedule) {}

  void count_choices(const Disjunction& pair) {
    Cases cases;
    for (const Comparison& each : pair) cases.include(each.sum);
    for (const auto& [point, weight] : timed_parts(pair)[0]->sum.points) {
      for (const ChoiceId choice : cases.choices) ++counts_[{point, choice}];
    }
  }

  bool read(const TimeForms::Rule& rule) {
    const std::vector<const Comparison*> parts = timed_parts(rule.disjunction);
    const std::array points{parts[0]->sum.points[0].first, parts[0]->sum.points[1].first};
    return forms_.reader.for_each_open_case(rule.disjunction, [&](const Cases& cases) {
      std::array<std::optional<Order>, 2> orders;
      for (const Comparison* part : parts) {
        const Int offset = cases.offset_of(part->sum);
        const auto by_floor = order_of(*part, offset, true);
        const auto by_ceiling = order_of(*part, offset, false);
        if (by_floor.has_value() == by_ceiling.has_value()) return false;
        const Order order = by_floor ? *by_floor : *by_ceiling;
        orders[order.from == points[0] ? 0 : 1] = order;
      }
      if (!orders[0] || !orders[1]) return false;
      // The two may then coincide, and the rule always holds.
      if (orders[0]->gap + orders[1]->gap <= 1) return true;
      const std::array<Member, 2> members = members_in(points, cases);
      const std::uint32_t a = number_of(members[0]);
      const std::uint32_t b = number_of(members[1]);
      for (const auto& [edge, gap] :
           {std::pair(Edge{a, b}, orders[0]->gap), {{b, a}, orders[1]->gap}}) {
        Int& known = gaps_.try_emplace(edge, gap).first->second;
        known = std::max(known, gap);
      }
      all_pairs_ = all_pairs_ || !rule.for_neighbours;
      return true;
    });
  }

  void add_machines() {
    DisjointSets sets(members_.size());
    for (const auto& [edge, gap] : gaps_) sets.unite(edge.first, edge.second);
    std::map<std::uint32_t, std::pair<Clique, std::vector<Edge>>> components;
    for (std::uint32_t m = 0; m < members_.size(); ++m) components[sets.find(m)].first.push_back(m);
    for (const auto& [edge, gap] : gaps_) {
      if (edge.first < edge.second) components[sets.find(edge.first)].second.push_back(edge);
    }
    for (const auto& [root, component] : components)
      add_component(component.first, component.second);
  }

 private:
  // Each choice belongs to the point that has it in more pairs.
  std::array<Member, 2> members_in(std::array<PointId, 2> points, const Cases& cases) {
    const auto preference = [&](ChoiceId choice) {
      return choice == kNone ? 0 : counts_[{points[0], choice}] - counts_[{points[1], choice}];
    };
    const std::size_t own = preference(cases.choices[0]) >= preference(cases.choices[1]) ? 0 : 1;
    return {Member{points[0], cases.choices[own], cases.options[own]},
            Member{points[1], cases.choices[1 - own], cases.options[1 - own]}};
  }

  std::uint32_t number_of(const Member& member) {
    const auto [entry, fresh] = numbers_.try_emplace(member, members_.size());
    if (fresh) members_.push_back(member);
    return entry->second;
  }

  // A few pairs may be missing, such as two tasks of one job.
  void add_component(const Clique& members, const std::vector<Edge>& edges) {
    if (20 * edges.size() >= 7 * members.size() * (members.size() - 1)) return add_machine(members);
    std::set<Edge> left(edges.begin(), edges.end());
    for (const Clique& clique : cover_with_cliques(edges, 3)) {
      add_machine(clique);
      for (const std::uint32_t a : clique) {
        for (const std::uint32_t b : clique) left.erase({a, b});
      }
    }
    for (const auto& [a, b] : left) add_machine({a, b});
  }

  void add_machine(const Clique& members) {
    const std::size_t n = members.size();
    Schedule::Resource machine{.kinds = n, .setups = std::vector<Int>(n * n, kVoid)};
    machine.all_pairs = all_pairs_;
    for (std::size_t k = 0; k < n * n; ++k) {
      const auto gap = gaps_.find({members[k / n], members[k % n]});
      if (gap != gaps_.end()) machine.setups[k] = gap->second;
    }
    const std::vector<Int> offsets = start_offsets(machine.setups, n);
    for (std::uint32_t i = 0; i < n; ++i) {
      const std::span<Int> row = std::span(machine.setups).subspan(i * n, n);
      Int length = kLargestNumber;
      for (std::size_t j = 0; j < n; ++j) {
        if (row[j] != kVoid) length = std::min(length, row[j] += offsets[j] - offsets[i]);
      }
      length = std::max<Int>(length, 1);
      for (Int& setup : row) setup = std::max<Int>(setup - length, 0);
      const auto [point, choice, option] = members_[members[i]];
      Amount lengths{length};
      if (choice != kNone) {
        lengths = {0, {choice, kNone}, 1, std::vector<Int>(forms_.choices[choice].size())};
        lengths.values[option] = length;
      }
      const auto resource = static_cast<std::uint32_t>(schedule_.resources.size());
      schedule_.uses.push_back({point, resource, i, {offsets[i]}, std::move(lengths), {1}});
    }
    if (*std::max_element(machine.setups.begin(), machine.setups.end()) == 0) machine = {};
    schedule_.resources.push_back(std::move(machine));
  }

  const TimeForms& forms_;
  Schedule& schedule_;
  std::map<std::pair<PointId, ChoiceId>, Int> counts_;
  std::map<Member, std::uint32_t> numbers_;
  std::vector<Member> members_;
  std::map<Edge, Int> gaps_;
  bool all_pairs_ = false;
};

}  // namespace

std::optional<Order> order_of(const Comparison& difference, Int offset, bool by_floor) {
  const auto& points = difference.sum.points;
  const PointId plus = points[points[0].second > 0 ? 0 : 1].first;
  const PointId minus = points[points[0].second > 0 ? 1 : 0].first;
  const Wide gap =
      by_floor ? Wide{difference.allowed.min()} - offset : Wide{offset} - difference.allowed.max();
  if (magnitude(gap) > 4 * kLargestNumber) return std::nullopt;
  return Order{by_floor ? minus : plus, by_floor ? plus : minus, static_cast<Int>(gap)};
}

bool is_pair(const Disjunction& disjunction) {
  const std::vector<const Comparison*> parts = timed_parts(disjunction);
  const auto is_order = [&](const Comparison* part) {
    const Sum& sum = part->sum;
    return sum.is_difference() && sum.selection == nullptr && part->allowed.ranges().size() == 1 &&
           sum.points[0].first == parts[0]->sum.points[0].first &&
           sum.points[1].first == parts[0]->sum.points[1].first;
  };
  return parts.size() == 2 && is_order(parts[0]) && is_order(parts[1]);
}

std::vector<const TimeForms::Rule*> add_machines(const TimeForms& forms, const Scopes& scopes,
                                                 Schedule& schedule) {
  MachineFinder finder(forms, schedule);
  std::vector<const TimeForms::Rule*> pairs;
  for (const TimeForms::Rule& rule : forms.rules) {
    if (!is_pair(rule.disjunction)) continue;
    pairs.push_back(&rule);
    finder.count_choices(rule.disjunction);
  }
  std::erase_if(pairs, [&](const TimeForms::Rule* rule) {
    scopes.poll();
    return !finder.read(*rule);
  });
  finder.add_machines();
  return pairs;
}

}  // namespace tauten::core::structure

#include "presolve/structure/schedule.hpp"

#include <algorithm>

#include "presolve/structure/machines.hpp"
#include "presolve/structure/resources.hpp"
#include "util/graph/components.hpp"
#include "util/graph/disjoint_sets.hpp"

namespace tauten::core::structure {
namespace {

using Rule = TimeForms::Rule;

constexpr std::size_t kLeastUses = 3;

/// So many gaps and lengths still add up within an Int.
constexpr std::size_t kMostPoints = 1'000'000;
constexpr Int kLongestPath = Int{1} << 59;

/// It works with the points and the choices of the forms, and renumbers both at the end.
class ScheduleReader {
 public:
  ScheduleReader(const Model& model, const Scopes& scopes, const std::vector<bool>& defined,
                 Schedule& schedule)
      : model_(model),
        scopes_(scopes),
        forms_(model, scopes, defined),
        reader_(forms_.reader),
        schedule_(schedule),
        covered_(model.constraints.size()) {}

  bool read(const LinearExpr& objective) {
    forms_.eliminate_order_literals();
    for (const Rule* rule : add_machines(forms_, scopes_, schedule_)) cover(*rule, true);
    add_resources(model_, scopes_, forms_, schedule_, calendars_, covered_);
    if (schedule_.uses.size() < kLeastUses) return false;
    std::vector<std::optional<Sum>> costs;
    for (const LinearTerm& each : objective) costs.push_back(reader_.sum_of(each.term));
    for (Disjunction& link : std::exchange(reader_.operand_links, {})) {
      if (reader_.simplify(link)) forms_.rules.push_back({std::move(link)});
    }
    if (reader_.point_count() > 4 * kMostPoints) return false;
    for (const Rule& rule : forms_.rules) {
      scopes_.poll();
      if (read_rule(rule)) cover(rule, true);
    }
    drop_cycles();
    number_points();
    if (schedule_.points.size() > kMostPoints || !has_short_paths()) return false;
    LinearExpr rest;
    for (std::size_t k = 0; k < costs.size(); ++k) {
      if (!costs[k] || !add_cost(static_cast<double>(objective[k].weight), *costs[k]))
        rest.push_back(objective[k]);
    }
    read_side_constraints(std::move(rest));
    return true;
  }

 private:
  void cover(const Rule& rule, bool covered) {
    for (const std::uint32_t c : rule.constraints) covered_[c] = covered;
  }

  bool read_rule(const Rule& rule) {
    std::vector<const Comparison*> timed;
    for (const Comparison& each : rule.disjunction) {
      if (each.sum.selection != nullptr) return false;
      if (!each.sum.points.empty()) timed.push_back(&each);
    }
    if (reader_.for_each_open_case(rule.disjunction, [](const Cases&) { return false; }))
      return true;
    if (timed.empty()) return false;
    const auto is_unary = [&](const Comparison* each) {
      const auto& points = each->sum.points;
      return points.size() == 1 && magnitude(points[0].second) == 1 &&
             points[0].first == timed[0]->sum.points[0].first;
    };
    if (std::all_of(timed.begin(), timed.end(), is_unary)) return read_calendar(rule, timed);
    return timed.size() == 1 && timed[0]->sum.is_difference() &&
           timed[0]->allowed.ranges().size() == 1 && read_arcs(rule, *timed[0]);
  }

  bool read_calendar(const Rule& rule, const std::vector<const Comparison*>& timed) {
    return reader_.for_each_open_case(rule.disjunction, [&](const Cases& cases) {
      if (cases.choices[1] != kNone) return false;
      IntSet times;
      for (const Comparison* each : timed) {
        const auto sign = static_cast<int>(each->sum.points[0].second);
        times = times.united(each->allowed.mapped(sign, -sign * Wide{cases.offset_of(each->sum)}));
      }
      calendars_.restrict(timed[0]->sum.points[0].first, cases.choices[0], cases.options[0], times);
      return true;
    });
  }

  bool read_arcs(const Rule& rule, const Comparison& difference) {
    bool whole = true;
    for (const bool by_floor : {true, false}) {
      if (magnitude(by_floor ? difference.allowed.min() : difference.allowed.max()) == kMaxValue)
        continue;
      std::optional<Schedule::Arc> arc;
      const bool read = reader_.for_each_open_case(rule.disjunction, [&](const Cases& cases) {
        const std::optional<Order> order =
            order_of(difference, cases.offset_of(difference.sum), by_floor);
        // Only its operands may raise a maximum.
        if (!order || (reader_.is_maximum(order->to) && !rule.constraints.empty())) return false;
        if (!arc) arc = {order->from, order->to, amount_over(forms_.choices, cases, kVoid)};
        cell(arc->gap, cases) = order->gap;
        return true;
      });
      whole = whole && read;
      if (!read || !arc) continue;
      schedule_.arcs.push_back(std::move(*arc));
      rule_of_arc_.push_back(&rule);
    }
    return whole;
  }

  template <class Unwanted>
  void drop_arcs(const Unwanted& unwanted) {
    std::size_t kept = 0;
    for (std::size_t k = 0; k < schedule_.arcs.size(); ++k) {
      if (unwanted(schedule_.arcs[k])) {
        cover(*rule_of_arc_[k], false);
      } else if (kept++ != k) {
        schedule_.arcs[kept - 1] = std::move(schedule_.arcs[k]);
        rule_of_arc_[kept - 1] = rule_of_arc_[k];
      }
    }
    schedule_.arcs.resize(kept);
  }

  [[nodiscard]] std::vector<std::uint32_t> components() const {
    std::vector<Edge> edges;
    for (const Schedule::Arc& arc : schedule_.arcs) edges.emplace_back(arc.from, arc.to);
    return strong_components(reader_.point_count(), edges);
  }

  // Maximal lags close cycles, and become side constraints. So do any other arcs of a cycle.
  void drop_cycles() {
    for (const Int least_kept : {Int{1}, kMaxValue}) {
      const std::vector<std::uint32_t> component = components();
      drop_arcs([&](const Schedule::Arc& arc) {
        const std::span<const Int> gaps = arc.gap.all();
        return component[arc.from] == component[arc.to] &&
               *std::max_element(gaps.begin(), gaps.end()) < least_kept;
      });
    }
  }

  /// Returns the points that precedences connect to a task, in topological order.
  std::vector<PointId> points_in_order() {
    const PointId count = reader_.point_count();
    DisjointSets sets(count + 1);
    std::vector<bool> is_listed(count);
    for (const Schedule::Use& use : schedule_.uses) {
      if (use.point == kNone) continue;
      is_listed[use.point] = true;
      sets.unite(use.point, count);
    }
    for (const Schedule::Arc& arc : schedule_.arcs) sets.unite(arc.from, arc.to);
    drop_arcs([&](const Schedule::Arc& arc) { return sets.find(arc.from) != sets.find(count); });
    const std::vector<std::uint32_t> place = components();
    std::stable_sort(schedule_.arcs.begin(), schedule_.arcs.end(),
                     [&](const auto& a, const auto& b) { return place[a.from] > place[b.from]; });
    for (const Schedule::Arc& arc : schedule_.arcs)
      is_listed[arc.from] = is_listed[arc.from] || is_listed[arc.to];
    std::vector<PointId> order;
    for (PointId p = 0; p < count; ++p) {
      if (sets.find(p) == sets.find(count)) order.push_back(p);
      schedule_.listed += is_listed[p] ? 1 : 0;
    }
    std::sort(order.begin(), order.end(), [&](PointId a, PointId b) {
      return std::pair(!is_listed[a], place[a]) < std::pair(!is_listed[b], place[b]);
    });
    return order;
  }

  void renumber(ChoiceId& choice) {
    if (choice == kNone) return;
    if (choice_numbers_[choice] == kNone) {
      choice_numbers_[choice] = static_cast<ChoiceId>(schedule_.choices.size());
      schedule_.choices.push_back(forms_.choices[choice]);
      schedule_.option_costs.emplace_back(forms_.choices[choice].size());
    }
    choice = choice_numbers_[choice];
  }
  void renumber(Amount& amount) {
    for (ChoiceId& choice : amount.choices) renumber(choice);
  }

  void number_points() {
    numbers_.assign(reader_.point_count(), kNone);
    choice_numbers_.assign(forms_.choices.size(), kNone);
    const IntSet horizon(-Schedule::kHorizon, Schedule::kHorizon);
    for (const PointId p : points_in_order()) {
      numbers_[p] = static_cast<PointId>(schedule_.points.size());
      const bool is_variable = p < model_.variables.size();
      IntSet times = is_variable ? model_.variables[p].domain.intersection(horizon) : horizon;
      // A start without a lower bound is best begun at 0.
      const bool is_loose =
          numbers_[p] < schedule_.listed && is_variable && times.contains(-Schedule::kHorizon);
      if (is_loose && times.max() > 0) times = times.intersection({0, kMaxValue});
      schedule_.points.push_back({is_variable ? p : kNone, times.empty() ? horizon : times});
    }
    for (Schedule::Arc& arc : schedule_.arcs) {
      arc.from = numbers_[arc.from];
      arc.to = numbers_[arc.to];
      renumber(arc.gap);
    }
    for (Schedule::Use& use : schedule_.uses) {
      if (use.point != kNone) use.point = numbers_[use.point];
      for (Amount* amount : {&use.offset, &use.length, &use.demand}) renumber(*amount);
    }
    for (auto& [key, times] : calendars_.times) {
      auto [point, choice] = key;
      if (numbers_[point] == kNone) continue;
      IntSet& own = schedule_.points[numbers_[point]].times;
      for (IntSet& each : times) each = each.intersection(own);
      if (choice == kNone && !times[0].empty()) own = times[0];
      if (choice == kNone) continue;
      renumber(choice);
      for (Option option = 0; option < times.size(); ++option) {
        if (!times[option].empty()) continue;
        schedule_.choices[choice].forbidden[option] = true;
        times[option] = own;
      }
      schedule_.calendars.push_back({numbers_[point], choice, std::move(times)});
    }
  }

  [[nodiscard]] bool has_short_paths() const {
    Wide total = 0;
    const auto add = [&](std::span<const Int> values) {
      Int most = 0;
      for (const Int value : values) most = std::max(most, value == kVoid ? 0 : magnitude(value));
      total += most;
      return most;
    };
    std::vector<Int> longest_setup;
    for (const Schedule::Resource& resource : schedule_.resources)
      longest_setup.push_back(add(resource.setups));
    for (const Schedule::Arc& arc : schedule_.arcs) add(arc.gap.all());
    for (const Schedule::Use& use : schedule_.uses) {
      total += longest_setup[use.resource];
      for (const Amount* amount : {&use.offset, &use.length, &use.demand}) add(amount->all());
    }
    return total < kLongestPath;
  }

  /// Says whether a search on the schedule gives the sum a value.
  [[nodiscard]] bool is_known(const Sum& sum) const {
    const auto has_point = [&](const auto& each) { return numbers_[each.first] != kNone; };
    const auto has_choice = [&](const auto& each) {
      return each.first->choice == kNone || choice_numbers_[each.first->choice] != kNone;
    };
    return std::all_of(sum.points.begin(), sum.points.end(), has_point) &&
           std::all_of(sum.tables.begin(), sum.tables.end(), has_choice);
  }

  bool add_cost(double weight, const Sum& sum) {
    const auto applies = [](const auto& each) { return each.first->usual != kVoid; };
    if (!is_known(sum) || !std::all_of(sum.tables.begin(), sum.tables.end(), applies)) return false;
    schedule_.constant_cost += weight * static_cast<double>(sum.constant);
    for (const auto& [point, own] : sum.points)
      schedule_.points[numbers_[point]].weight += weight * static_cast<double>(own);
    for (const auto& [table, own] : sum.tables) {
      if (table->choice == kNone) {
        schedule_.constant_cost += weight * static_cast<double>(own * table->usual);
        continue;
      }
      std::vector<double>& costs = schedule_.option_costs[choice_numbers_[table->choice]];
      for (Option option = 0; option < costs.size(); ++option)
        costs[option] += weight * static_cast<double>(own * table->at(option));
    }
    return true;
  }

  std::optional<Schedule::Input> input_for(VarId variable) {
    const std::optional<Sum> sum = reader_.sum_of(Term::variable(variable));
    if (!sum || !is_point_plus_offset(*sum) || !is_known(*sum)) return std::nullopt;
    std::optional<Amount> offset = amount_of(forms_.choices, *sum);
    if (!offset) return std::nullopt;
    renumber(*offset);
    return {{variable, sum->points.empty() ? kNone : numbers_[sum->points[0].first],
             std::move(*offset), model_.variables[variable].domain.min()}};
  }

  void read_side_constraints(LinearExpr rest) {
    for (std::size_t c = 0; c < covered_.size(); ++c) {
      const ChoiceId choice = forms_.choices.absorbing(c);
      if (choice != kNone) covered_[c] = covered_[c] || choice_numbers_[choice] != kNone;
    }
    std::vector<bool> known(model_.variables.size());
    for (VarId v = 0; v < known.size(); ++v) known[v] = input_for(v).has_value();
    schedule_.side = SideConstraints(model_, scopes_, covered_, std::move(known), std::move(rest));
    for (const VarId v : schedule_.side.inputs()) schedule_.inputs.push_back(*input_for(v));
  }

  const Model& model_;
  const Scopes& scopes_;
  TimeForms forms_;
  ComparisonReader& reader_;
  Schedule& schedule_;
  std::vector<bool> covered_;
  std::vector<const Rule*> rule_of_arc_;
  Calendars calendars_{forms_.choices};
  std::vector<PointId> numbers_;
  std::vector<ChoiceId> choice_numbers_;
};

}  // namespace

std::unique_ptr<Schedule> recognise_schedule(const Model& model, const Scopes& scopes,
                                             const LinearExpr& objective,
                                             const std::vector<bool>& defined) {
  auto schedule = std::make_unique<Schedule>();
  const bool read = ScheduleReader(model, scopes, defined, *schedule).read(objective);
  return read && schedule->listed > 1 ? std::move(schedule) : nullptr;
}

}  // namespace tauten::core::structure

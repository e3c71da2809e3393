#include "local_search/scheduling/schedule_search.hpp"

#include <queue>

namespace tauten::core::local_search {

bool minimises_makespan(const Schedule& schedule) {
  std::size_t weighted = 0;
  for (const Schedule::Point& point : schedule.points)
    weighted += point.weight > 0 ? 1 : point.weight < 0 ? 2 : 0;
  const auto is_flat = [](const std::vector<double>& costs) {
    return std::adjacent_find(costs.begin(), costs.end(), std::not_equal_to()) == costs.end();
  };
  return weighted <= 1 && !schedule.side.has_cost() &&
         std::all_of(schedule.option_costs.begin(), schedule.option_costs.end(), is_flat);
}

ScheduleSearch::ScheduleSearch(const Schedule& schedule, std::uint64_t seed)
    : schedule_(schedule),
      scheduler_(schedule, false),
      successors_(schedule.listed,
                  [&](const auto& put) {
                    for (const Schedule::Arc& arc : schedule.arcs) {
                      if (arc.to < schedule.listed) put(arc.from, arc.to);
                    }
                  }),
      random_(seed) {}

Option ScheduleSearch::random_option(ChoiceId choice) {
  const structure::Choice& own = schedule_.choices[choice];
  auto option = static_cast<Option>(random_.below(own.size()));
  for (Option tried = 0; tried < own.size() && own.forbidden[option]; ++tried)
    option = (option + 1) % own.size();
  return option;
}

std::vector<double> ScheduleSearch::urgencies(double noise) {
  std::vector<double> tails;
  for (const Schedule::Point& point : schedule_.points)
    tails.push_back(
        static_cast<double>(point.weight > 0 ? -point.times.min() : -point.times.max()));
  for (auto p = static_cast<PointId>(tails.size()); p-- > 0;) {
    for (const ListScheduler::Link& link : scheduler_.links_into(p))
      tails[link.other] = std::max(tails[link.other], tails[p] + static_cast<double>(link.gap));
  }
  const auto spread = static_cast<double>(scheduler_.mean_length()) * 10 * noise;
  for (double& tail : tails) tail += spread * random_.real();
  return tails;
}

Int ScheduleSearch::choose_options(PointId point, Int floor, const std::vector<bool>& settled,
                                   double noise, const DispatchRule& rule) {
  for (const ChoiceId choice : scheduler_.choices_of(point)) {
    if (settled[choice]) continue;
    std::optional<std::tuple<bool, double, double, Option>> best;
    for (Option option = 0; option < schedule_.choices[choice].size(); ++option) {
      if (schedule_.choices[choice].forbidden[option]) continue;
      scheduler_.set_option(choice, option);
      const Int time = scheduler_.earliest(point, floor);
      Int length = 0;
      for (const ListScheduler::Load& load : scheduler_.loads_of(point))
        length = std::max(length, load.offset + load.length);
      const double length_weight = 1 + rule.length_weight + noise * random_.real();
      const double end =
          static_cast<double>(time) + length_weight * static_cast<double>(length) +
          rule.option_setup_weight * static_cast<double>(scheduler_.setup_before(point));
      const std::tuple own(time > scheduler_.window(point).max,
                           schedule_.option_costs[choice][option], end, option);
      if (!best || own < *best) best = own;
    }
    if (best) scheduler_.set_option(choice, std::get<Option>(*best));
  }
  return scheduler_.earliest(point, floor);
}

Plan ScheduleSearch::greedy(double noise, const DispatchRule& rule) {
  constexpr std::size_t kMostRecent = 300;
  std::vector<bool> settled(schedule_.choices.size());
  for (ChoiceId choice = 0; choice < settled.size() && rule.handicaps.empty(); ++choice)
    scheduler_.set_option(choice, random_option(choice));
  const std::vector<double> tails = urgencies(noise);
  using Waiting = std::tuple<Int, double, PointId>;
  std::priority_queue<Waiting, std::vector<Waiting>, std::greater<>> ready;
  std::vector<std::size_t> waiting(schedule_.listed);
  for (PointId p = 0; p < schedule_.listed; ++p) {
    waiting[p] = scheduler_.links_into(p).size();
    if (waiting[p] == 0) ready.emplace(kVoid, -tails[p], p);
  }
  // Many tasks may wait for one resource, and each could be put off again by every other.
  const std::size_t most_delays = 3 + 1'000'000 / (schedule_.listed + 5000);
  std::vector<std::size_t> delays(schedule_.listed);
  Plan plan;
  Int latest = 0;
  for (scheduler_.begin(); !ready.empty(); ticks_ += 40) {
    const auto [hoped, priority, point] = ready.top();
    ready.pop();
    const std::size_t placed = plan.list.size();
    const Int floor =
        placed < kMostRecent ? kVoid : scheduler_.times()[plan.list[placed - kMostRecent]];
    const Int time = choose_options(point, floor, settled, noise, rule);
    Int key = time;
    if (time != Profile::kNever && !rule.handicaps.empty()) {
      const auto setup = static_cast<double>(scheduler_.setup_before(point));
      key += rule.handicaps[point] + static_cast<Int>(rule.setup_weight * setup);
    }
    if (key > hoped && !ready.empty() && key >= std::get<Int>(ready.top()) &&
        ++delays[point] <= most_delays) {
      const Int next = std::get<Int>(ready.top());
      ready.emplace(time != Profile::kNever ? key : std::max(latest, next) + 1, priority, point);
      continue;
    }
    scheduler_.place(point, time);
    latest = std::max(latest, scheduler_.times()[point]);
    plan.list.push_back(point);
    for (const ChoiceId choice : scheduler_.choices_of(point)) settled[choice] = true;
    for (const PointId next : successors_[point]) {
      if (--waiting[next] == 0) ready.emplace(kVoid, -tails[next], next);
    }
  }
  plan.options = scheduler_.options();
  evaluate(plan);
  return plan;
}

void ScheduleSearch::evaluate(Plan& plan) {
  scheduler_.set_options(plan.options);
  plan.score = scheduler_.schedule(plan.list);
  plan.times = scheduler_.times();
  ticks_ += scheduler_.take_ticks();
  offer(plan);
}

void ScheduleSearch::offer(const Plan& plan) {
  if (!(plan.score < best_score_)) return;
  best_ = plan;
  best_score_ = plan.score;
}

void ScheduleSearch::adopt(const ValueOf& value_of) {
  Plan plan;
  for (const structure::Choice& choice : schedule_.choices)
    plan.options.push_back(choice.taken(value_of));
  scheduler_.set_options(plan.options);
  for (PointId p = 0; p < schedule_.listed; ++p) {
    const VarId variable = schedule_.points[p].variable;
    plan.list.push_back(p);
    plan.times.push_back(variable == kNone ? kVoid : value_of(variable));
  }
  scheduler_.sort_by_start(plan.list, plan.times);
  const Score before = best_score_;
  evaluate(plan);
  if (plan.score < before) take_up(plan);
}

// The tasks keep their order, and their options where those are still allowed.
void ScheduleSearch::follow(const std::function<std::optional<Int>(VarId)>& hint) {
  std::vector<bool> settled(schedule_.choices.size());
  for (ChoiceId choice = 0; choice < settled.size(); ++choice) {
    const structure::Choice& own = schedule_.choices[choice];
    const Option option = own.taken(hint);
    const Fact& fact = own.options[option];
    settled[choice] = !own.forbidden[option] &&
                      (fact.variable == kNone ? hint(own.options[0].variable).has_value()
                                              : hint(fact.variable) == fact.value);
    scheduler_.set_option(choice, settled[choice] ? option : random_option(choice));
  }
  Plan plan;
  for (PointId p = 0; p < schedule_.listed; ++p) {
    const Schedule::Point& point = schedule_.points[p];
    const std::optional<Int> time = point.variable == kNone ? std::nullopt : hint(point.variable);
    plan.list.push_back(p);
    plan.times.push_back(time ? std::clamp(*time, -Schedule::kHorizon, Schedule::kHorizon) : kVoid);
  }
  scheduler_.sort_by_start(plan.list, plan.times);
  scheduler_.begin();
  for (const PointId point : plan.list) {
    scheduler_.place(point, choose_options(point, kVoid, settled, 0, {}));
    for (const ChoiceId choice : scheduler_.choices_of(point)) settled[choice] = true;
  }
  plan.options = scheduler_.options();
  evaluate(plan);
  take_up(plan);
}

Proposal ScheduleSearch::proposal() const {
  Proposal proposal;
  for (ChoiceId choice = 0; choice < best_.options.size(); ++choice) {
    const std::vector<Fact>& options = schedule_.choices[choice].options;
    const Fact& taken = options[best_.options[choice]];
    if (taken.variable != kNone) proposal.choices.push_back(taken);
    for (std::size_t k = 0; taken.variable == kNone && k + 1 < options.size(); ++k)
      proposal.choices.push_back({options[k].variable, Relation::ne, options[k].value});
  }
  std::vector<bool> is_task(schedule_.listed);
  for (const Schedule::Use& use : schedule_.uses) {
    if (use.point != kNone) is_task[use.point] = true;
  }
  for (const PointId p : best_.list) {
    const VarId variable = schedule_.points[p].variable;
    if (is_task[p] && variable != kNone)
      proposal.starts.push_back({variable, Relation::eq, best_.times[p]});
  }
  return proposal;
}

void ScheduleSearch::forgive() {
  Plan plan = best_;
  evaluate(plan);
  if (scheduler_.side.violated.empty()) return;
  for (const std::uint32_t step : scheduler_.side.violated) scheduler_.side.forgiven[step] = true;
  best_score_ = {};
  evaluate(plan);
  start_afresh();
}

}  // namespace tauten::core::local_search

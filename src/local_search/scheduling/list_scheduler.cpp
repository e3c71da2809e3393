#include "local_search/scheduling/list_scheduler.hpp"

namespace tauten::core::local_search {
namespace {

using ResourceKind = Schedule::Resource::Kind;

/// In a longer list, a task looks for a gap only as far back as so many tasks before it.
constexpr std::size_t kLookBack = 1000;

template <class Item>
Buckets<Item> distinct_by_key(std::size_t keys, std::vector<std::pair<std::uint32_t, Item>> pairs) {
  std::sort(pairs.begin(), pairs.end());
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  return {keys, [&](const auto& put) {
            for (const auto& [key, item] : pairs) put(key, item);
          }};
}

}  // namespace

ListScheduler::ListScheduler(const Schedule& schedule, bool mirrored)
    : side(mirrored ? structure::SideConstraints::Scratch() : schedule.side.scratch()),
      schedule_(schedule),
      mirrored_(mirrored),
      options_(schedule.choices.size()),
      slots_(schedule.points.size() + 1),
      times_(schedule.points.size() + 1),
      causes_(schedule.points.size() + 1),
      keys_(schedule.points.size()) {
  const auto fixed = static_cast<PointId>(schedule.points.size());
  const auto by_point = [&](const auto& items, const auto& point_of) {
    return Buckets<std::uint32_t>(fixed + 1, [&](const auto& put) {
      for (std::uint32_t k = 0; k < items.size(); ++k) put(std::min(point_of(items[k]), fixed), k);
    });
  };
  const auto own_point = [](const auto& item) { return item.point; };
  arcs_of_ = by_point(schedule.arcs, [&](const auto& arc) { return mirrored ? arc.from : arc.to; });
  uses_of_ = by_point(schedule.uses, own_point);
  calendars_of_ = by_point(schedule.calendars, own_point);
  std::vector<std::pair<PointId, ChoiceId>> own;
  std::vector<std::pair<ChoiceId, PointId>> dependents;
  const auto note = [&](PointId point, std::span<const ChoiceId> choices, bool is_own) {
    for (const ChoiceId choice : choices) {
      if (choice != kNone) dependents.emplace_back(choice, point);
      if (choice != kNone && is_own) own.emplace_back(point, choice);
    }
  };
  Wide total_length = 0;
  first_link_.push_back(0);
  for (PointId p = 0; p <= fixed; ++p) {
    for (const std::uint32_t k : arcs_of_[p]) note(p, schedule.arcs[k].gap.choices, false);
    for (const std::uint32_t k : calendars_of_[p])
      note(p, {&schedule.calendars[k].choice, 1}, true);
    for (const std::uint32_t k : uses_of_[p]) {
      const Schedule::Use& use = schedule.uses[k];
      for (const auto* amount : {&use.offset, &use.length, &use.demand})
        note(p, amount->choices, true);
      total_length += *std::max_element(use.length.all().begin(), use.length.all().end());
    }
    first_link_.push_back(static_cast<std::uint32_t>(first_link_.back() + arcs_of_[p].size()));
    slots_[p].first_load = static_cast<std::uint32_t>(loads_.size());
    loads_.resize(loads_.size() + uses_of_[p].size());
    if (p < fixed && schedule.points[p].weight != 0) weighted_.push_back(p);
  }
  mean_length_ = std::max<Int>(static_cast<Int>(total_length / schedule.uses.size()), 1);
  links_.resize(first_link_.back());
  choices_of_ = distinct_by_key(fixed + 1, std::move(own));
  dependents_ = distinct_by_key(options_.size(), std::move(dependents));
  for (const std::vector<double>& costs : schedule.option_costs) option_cost_ += costs[0];
  house_resources();
  for (PointId p = 0; p <= fixed; ++p) refresh(p);
}

// A machine takes its tasks in the order of the list. That is quick, and loses nothing if each task
// needs just one resource. Otherwise it pays to fill gaps, which a profile does.
void ListScheduler::house_resources() {
  const auto is_shared = [](const auto& resource) {
    return resource.kind == ResourceKind::cumulative;
  };
  bool fills_gaps = std::any_of(schedule_.resources.begin(), schedule_.resources.end(), is_shared);
  std::size_t on_several = 0;
  for (PointId p = 0; p < schedule_.listed; ++p) {
    const auto is_in_use = [&](std::uint32_t k) {
      const Schedule::Use& use = schedule_.uses[k];
      return schedule_.resources[use.resource].kind == ResourceKind::machine &&
             use.length.at(options_) > 0 && use.demand.at(options_) > 0;
    };
    on_several += std::count_if(uses_of_[p].begin(), uses_of_[p].end(), is_in_use) > 1 ? 1 : 0;
  }
  fills_gaps = fills_gaps || 2 * on_several > schedule_.listed;
  for (const Schedule::Resource& resource : schedule_.resources) {
    if (resource.kind == ResourceKind::machine && (!fills_gaps || !resource.setups.empty())) {
      homes_.push_back({Load::On::machine, static_cast<std::uint32_t>(machines_.size())});
      Machine& machine = machines_.emplace_back();
      if (resource.setups.empty()) continue;
      const Int longest = *std::max_element(resource.setups.begin(), resource.setups.end());
      machine = {resource.setups.data(), resource.kinds, resource.all_pairs ? longest : 0};
      continue;
    }
    const bool is_stock = resource.kind == ResourceKind::stock;
    std::optional<unsigned> shift;
    if (!profiles_.empty()) shift = profiles_.back().add_field(resource.capacity, is_stock);
    if (!shift) shift = profiles_.emplace_back().add_field(resource.capacity, is_stock);
    homes_.push_back({is_stock ? Load::On::stock : Load::On::profile,
                      static_cast<std::uint32_t>(profiles_.size() - 1), *shift});
    // Nothing may share the word of a stock, whose demands can be negative.
    if (is_stock) profiles_.back().add_field(0, false);
  }
}

std::optional<ListScheduler::Load> ListScheduler::load_of(const Schedule::Use& use,
                                                          bool& is_too_tall) const {
  const Home& home = homes_[use.resource];
  const Int offset = use.offset.at(options_);
  const Int length = use.length.at(options_);
  const Int demand = use.demand.at(options_);
  if (offset == kVoid || length <= 0 || demand == 0 || demand == kVoid) return std::nullopt;
  if (home.on == Load::On::stock ? mirrored_ : demand < 0) return std::nullopt;
  if (home.on != Load::On::stock && demand > schedule_.resources[use.resource].capacity) {
    is_too_tall = true;
    return std::nullopt;
  }
  return Load{home.index,
              use.kind,
              mirrored_ ? -offset - length : offset,
              length,
              static_cast<Word>(demand) << home.shift,
              home.on};
}

void ListScheduler::refresh(PointId point) {
  Link* link = links_.data() + first_link_[point];
  for (const std::uint32_t k : arcs_of_[point]) {
    const Schedule::Arc& arc = schedule_.arcs[k];
    *link++ = {mirrored_ ? arc.to : arc.from, arc.gap.at(options_)};
  }
  Slot& slot = slots_[point];
  slot = {{-Schedule::kHorizon, Schedule::kHorizon}, slot.first_load};
  Load* const loads = loads_.data() + slot.first_load;
  for (const std::uint32_t k : uses_of_[point]) {
    const std::optional<Load> load = load_of(schedule_.uses[k], slot.is_too_tall);
    if (!load) continue;
    Load* const same = std::find_if(loads, loads + slot.loads, [&](const Load& other) {
      return other.on == load->on && other.on != Load::On::machine &&
             other.resource == load->resource && other.offset == load->offset &&
             other.length == load->length;
    });
    if (same != loads + slot.loads) {
      same->demand += load->demand;
    } else {
      loads[slot.loads++] = *load;
    }
    if (mirrored_) slot.window.min = std::max(slot.window.min, -load->offset);
  }
  work_ += 4 + arcs_of_[point].size() + 2 * uses_of_[point].size();
  if (point == schedule_.points.size()) return;
  if (mirrored_) {
    if (schedule_.points[point].weight > 0) slot.window.min = std::max<Int>(slot.window.min, 0);
    return;
  }
  const auto keep_to = [&](const IntSet& times) {
    slot.window = {std::max(slot.window.min, times.min()), std::min(slot.window.max, times.max())};
    slot.has_holes = slot.has_holes || times.ranges().size() > 1;
  };
  keep_to(schedule_.points[point].times);
  for (const std::uint32_t k : calendars_of_[point])
    keep_to(schedule_.calendars[k].times[options_[schedule_.calendars[k].choice]]);
}

void ListScheduler::set_option(ChoiceId choice, Option option) {
  const Option old = std::exchange(options_[choice], option);
  if (old == option) return;
  option_cost_ += schedule_.option_costs[choice][option] - schedule_.option_costs[choice][old];
  for (const PointId point : dependents_[choice]) refresh(point);
}

void ListScheduler::set_options(std::span<const Option> options) {
  for (ChoiceId choice = 0; choice < options.size(); ++choice) set_option(choice, options[choice]);
}

void ListScheduler::begin() {
  for (Machine& machine : machines_) machine.bookings.clear();
  for (Profile& profile : profiles_) profile.clear();
  late_.clear();
  busy_time_ = 0;
  violation_ = 0;
  work_ += 5 + machines_.size() + profiles_.size();
  if (!mirrored_) place(static_cast<PointId>(schedule_.points.size()), 0);
}

void ListScheduler::resume(const Plan& plan, std::size_t place) {
  begin();
  times_ = plan.times;
  // Only the last booking of each machine counts.
  std::size_t idle = machines_.size();
  for (; place-- > 0 && idle != 0; ++work_) {
    const PointId point = plan.list[place];
    for (const Load& load : loads_of(point)) {
      std::vector<Booking>& bookings = machines_[load.resource].bookings;
      if (!bookings.empty()) continue;
      bookings.push_back({times_[point] + load.offset + load.length, load.kind, point});
      --idle;
    }
  }
  work_ += times_.size() / 32;
}

Int ListScheduler::after_bookings(const Load& load, PointId& cause) const {
  const Machine& machine = machines_[load.resource];
  Int ready = kVoid;
  for (auto last = machine.bookings.rbegin(); last != machine.bookings.rend(); ++last) {
    if (last->end + machine.reach <= ready) break;
    const std::size_t pair =
        mirrored_ ? load.kind * machine.kinds + last->kind : last->kind * machine.kinds + load.kind;
    const Int own = last->end + (machine.setups != nullptr ? machine.setups[pair] : 0);
    if (own > ready) std::tie(ready, cause) = std::pair(own, last->point);
    if (machine.reach == 0) break;
  }
  return ready;
}

Int ListScheduler::setup_before(PointId point) const {
  Int total = 0;
  for (const Load& load : loads_of(point)) {
    if (load.on != Load::On::machine) continue;
    const Machine& machine = machines_[load.resource];
    if (machine.setups != nullptr && !machine.bookings.empty())
      total += machine.setups[machine.bookings.back().kind * machine.kinds + load.kind];
  }
  return total;
}

Int ListScheduler::next_open(PointId point, Int time) {
  Range& open = slots_[point].open;
  const auto next_in = [&](const IntSet& times) {
    const std::span<const Range> ranges = times.ranges();
    const auto range = std::partition_point(ranges.begin(), ranges.end() - 1,
                                            [&](Range each) { return each.max < time; });
    time = std::max(time, range->min);
    open = {std::max(open.min, range->min), std::min(open.max, range->max)};
  };
  const bool has_one_set = calendars_of_[point].size() <= 1;
  for (Int before = kVoid; std::exchange(before, time) != time;) {
    open = {-kMaxValue, kMaxValue};
    // A calendar lies within the times of its point.
    if (calendars_of_[point].empty()) next_in(schedule_.points[point].times);
    for (const std::uint32_t k : calendars_of_[point])
      next_in(schedule_.calendars[k].times[options_[schedule_.calendars[k].choice]]);
    if (has_one_set) break;
  }
  work_ += 4;
  return time;
}

Int ListScheduler::earliest(PointId point, Int floor) {
  const Slot& slot = slots_[point];
  Int time = slot.window.min;
  PointId cause = kNone;
  for (const Link& link : links_into(point)) {
    const Int own = times_[link.other] + link.gap;
    cause = own > time ? link.other : cause;
    time = std::max(time, own);
  }
  std::size_t tests = slot.has_holes ? 1 : 0;
  for (const Load& load : loads_of(point)) {
    if (load.on != Load::On::machine) {
      time = std::max(time, floor);
      ++tests;
      continue;
    }
    PointId blocker = kNone;
    const Int own = after_bookings(load, blocker) - load.offset;
    cause = own > time ? blocker : cause;
    time = std::max(time, own);
  }
  work_ += 3 + 3 * tests + links_into(point).size();
  for (Int before = kVoid; tests != 0 && std::exchange(before, time) != time;) {
    if (slot.has_holes && (time < slot.open.min || time > slot.open.max))
      time = next_open(point, time);
    for (const Load& load : loads_of(point)) {
      if (load.on == Load::On::machine) continue;
      const Profile& profile = profiles_[load.resource];
      const Int start = time + load.offset;
      if (load.on == Load::On::profile) {
        time = profile.fit(start, load.length, load.demand, cause, work_) - load.offset;
      } else if (static_cast<Int>(load.demand) > 0) {
        const Int own = profile.fit_for_ever(start, load.demand, cause, work_);
        causes_[point] = kNone;
        if (own == Profile::kNever) return own;
        time = own - load.offset;
      }
    }
    if (tests == 1) break;
  }
  causes_[point] = cause < schedule_.points.size() ? cause : kNone;
  return time;
}

void ListScheduler::place(PointId point, Int time) {
  const Slot& slot = slots_[point];
  const bool is_short = time == Profile::kNever;
  if (is_short) {
    time = slot.window.min;
    for (const Link& link : links_into(point)) time = std::max(time, times_[link.other] + link.gap);
  }
  times_[point] = time;
  if (time > slot.window.max || slot.is_too_tall || is_short) {
    const Int lateness = std::max<Int>(time - slot.window.max, 0);
    violation_ += 1 + static_cast<double>(lateness) / static_cast<double>(mean_length_);
    if (point < schedule_.points.size()) late_.push_back(point);
  }
  if (is_short) return;
  busy_time_ += setup_before(point);
  for (const Load& load : loads_of(point)) {
    const Int start = time + load.offset;
    if (load.on == Load::On::machine) {
      busy_time_ += load.length;
      machines_[load.resource].bookings.push_back({start + load.length, load.kind, point});
      continue;
    }
    const Int end = load.on == Load::On::stock ? Profile::kNever : start + load.length;
    profiles_[load.resource].take(start, end, load.demand, point);
    work_ += 10;
  }
}

Score ListScheduler::finish() {
  for (PointId p = schedule_.listed; p < schedule_.points.size(); ++p) place(p, earliest(p, kVoid));
  Score score{violation_, schedule_.constant_cost + option_cost_};
  for (const PointId p : weighted_)
    score.cost += schedule_.points[p].weight * static_cast<double>(times_[p]);
  if (schedule_.side.empty()) return score;
  for (const Schedule::Input& input : schedule_.inputs) {
    const Int offset = input.offset.at(options_);
    side.values[input.variable] =
        offset == kVoid ? input.if_void : offset + (input.point == kNone ? 0 : times_[input.point]);
  }
  const auto [violation, cost] = schedule_.side.evaluate(side);
  work_ += schedule_.side.size();
  return {score.violation + violation, score.cost + cost};
}

Score ListScheduler::schedule(std::span<const PointId> list) {
  begin();
  for (auto p = static_cast<PointId>(schedule_.points.size()); mirrored_ && p-- > schedule_.listed;)
    place(p, earliest(p, kVoid));
  for (std::size_t k = 0; k < list.size(); ++k)
    place(list[k], earliest(list[k], k < kLookBack ? kVoid : times_[list[k - kLookBack]]));
  return mirrored_ ? Score() : finish();
}

void ListScheduler::sort_by_start(std::vector<PointId>& list, std::span<const Int> times) {
  keyed_.clear();
  for (const PointId point : list) {
    Int key = times[point] + (slots_[point].loads == 0 ? 0 : loads_of(point)[0].offset);
    for (const Link& link : links_into(point)) {
      if (link.other < schedule_.listed) key = std::max(key, keys_[link.other]);
    }
    keyed_.emplace_back(keys_[point] = key, keyed_.size());
  }
  std::sort(keyed_.begin(), keyed_.end());
  for (auto& [key, place] : keyed_) place = list[place];
  for (std::size_t k = 0; k < list.size(); ++k) list[k] = keyed_[k].second;
  work_ += 10 * list.size();
}

}  // namespace tauten::core::local_search

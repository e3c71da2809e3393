// This file translates intervals, the constraints on them, and reservoirs.
//
// The model's tasks are absent where their length is 0. In CP-SAT an interval of size 0 may be
// present, and then it cannot lie strictly inside another, so that case has constraints of its own.
#include <fmt/core.h>

#include <algorithm>

#include "formats/cpsat/translator.hpp"

namespace tauten::core::cpsat {
namespace {

constexpr Term kAlways = Term::constant(1);

struct Task {
  Term start;
  Term size;
  Term present;
  bool may_be_empty = false;
};

using Tasks = std::vector<Task>;

Tasks tasks_of(Translator& to, const References& intervals) {
  Tasks tasks;
  for (const std::int32_t index : intervals) {
    if (index < 0 || index >= to.parsed.constraints_size() ||
        !to.parsed.constraints(index).has_interval()) {
      to.fail(fmt::format("it refers to constraint {}, which is no interval", index));
    }
    const proto::ConstraintProto& own = to.parsed.constraints(index);
    const LinearExpr size = to.sum(own.interval().size());
    tasks.push_back({to.term(own.interval().start()), to.term(size),
                     to.conjunction(to.literals(own.enforcement_literal())),
                     to.range(size).first <= 0});
  }
  return tasks;
}

/// An interval without a name goes by that of its start.
std::string names_of(const Translator& to, const References& intervals) {
  std::string text;
  for (int k = 0; k < intervals.size() && text.size() <= kLongestText; ++k) {
    const proto::ConstraintProto& own = to.parsed.constraints(intervals[k]);
    const References& start = own.interval().start().vars();
    text += k == 0 ? "" : ", ";
    text += !own.name().empty() ? own.name()
            : start.empty()     ? fmt::format("interval {}", intervals[k])
                                : to.name_of(start[0]);
  }
  return text;
}

Term is_empty(Translator& to, const Task& task) {
  if (!task.may_be_empty) return Term::constant(0);
  return task.size.is_constant() ? kAlways : to.make(Op::le, {task.size, Term::constant(0)});
}

/// On a time axis of half steps, a task covers the inside of its interval and an empty one covers
/// its point. The former fill the resource, and the latter can all share it.
void keep_points_outside(Translator& to, const Tasks& tasks) {
  const Term two = Term::constant(2);
  const Term capacity = Term::constant(std::ssize(tasks));
  Cumulative resource{.condition = {Relation::le, capacity}};
  Terms points;
  const auto add = [&](Term start, Term duration, Term demand) {
    resource.starts.push_back(start);
    resource.durations.push_back(duration);
    resource.demands.push_back(demand);
  };
  for (const Task& task : tasks) {
    const Term start = to.make(Op::mul, {two, task.start});
    const Term inside = to.make(Op::sub, {to.make(Op::mul, {two, task.size}), kAlways});
    add(to.make(Op::add, {start, kAlways}),
        to.where(task.present, to.make(Op::max, {inside, Term::constant(0)})), capacity);
    if (!task.may_be_empty) continue;
    points.push_back(to.conjunction({task.present, is_empty(to, task)}));
    add(start, points.back(), kAlways);
  }
  to.post(std::move(resource), to.make(Op::logical_or, points));
}

/// A box with an empty side must be apart from each other box in some dimension, as any box must.
void keep_flat_boxes_apart(Translator& to, const Tasks& sides) {
  const auto may_be_flat = [&](std::size_t box) {
    return sides[box].may_be_empty || sides[box + 1].may_be_empty;
  };
  const auto ends_by = [&](const Task& a, const Task& b) {
    return to.make(Op::le, {to.make(Op::add, {a.start, a.size}), b.start});
  };
  for (std::size_t a = 0; a < sides.size(); a += 2) {
    if (!may_be_flat(a)) continue;
    const Term is_flat = to.conjunction(
        {sides[a].present,
         to.make(Op::logical_or, {is_empty(to, sides[a]), is_empty(to, sides[a + 1])})});
    to.charge(Wide{400} * sides.size());
    for (std::size_t b = 0; b < sides.size(); b += 2) {
      if (a == b) continue;
      const Term apart =
          to.make(Op::logical_or,
                  {ends_by(sides[a], sides[b]), ends_by(sides[b], sides[a]),
                   ends_by(sides[a + 1], sides[b + 1]), ends_by(sides[b + 1], sides[a + 1])});
      to.post(Intension{apart}, to.conjunction({is_flat, sides[b].present}));
    }
  }
}

/// The sides of a box follow one another.
void keep_apart(Translator& to, const Tasks& sides, std::size_t dimensions) {
  if (sides.size() <= dimensions) return;
  const bool has_optional = std::any_of(sides.begin(), sides.end(),
                                        [](const Task& side) { return side.present != kAlways; });
  const bool has_empty = std::any_of(sides.begin(), sides.end(), std::mem_fn(&Task::may_be_empty));
  NoOverlap boxes{.dimensions = dimensions, .zero_ignored = has_optional || !has_empty};
  for (const Task& side : sides) {
    boxes.origins.push_back(side.start);
    boxes.lengths.push_back(to.where(side.present, side.size));
  }
  to.post(std::move(boxes));
  if (!has_optional || !has_empty) return;
  dimensions == 1 ? keep_points_outside(to, sides) : keep_flat_boxes_apart(to, sides);
}

}  // namespace

void translate(Translator& to, const proto::Interval& interval) {
  const LinearExpr size = to.sum(to.known(interval).size());
  LinearExpr balance = to.sum(interval.start());
  balance.insert(balance.end(), size.begin(), size.end());
  for (const auto& [weight, term] : to.sum(interval.end())) balance.push_back({-weight, term});
  merge_terms(balance);
  if (!balance.empty()) to.post_row(balance, Relation::eq, 0);
  if (to.range(size).first < 0) to.post_row(size, Relation::ge, 0);
}

void translate(Translator& to, const proto::NoOverlap& machine) {
  keep_apart(to, tasks_of(to, to.known(machine).intervals()), 1);
  if (to.wants_text())
    to.set_text(fmt::format("no_overlap({})", names_of(to, machine.intervals())));
}

void translate(Translator& to, const proto::NoOverlap2D& boxes) {
  to.require_equal_lengths(to.known(boxes).x_intervals_size(), boxes.y_intervals_size(),
                           "x_intervals and y_intervals");
  const Tasks across = tasks_of(to, boxes.x_intervals());
  const Tasks up = tasks_of(to, boxes.y_intervals());
  Tasks sides;
  for (std::size_t k = 0; k < across.size(); ++k) {
    const Term present = to.conjunction({across[k].present, up[k].present});
    for (const Task& side : {across[k], up[k]}) sides.emplace_back(side).present = present;
  }
  keep_apart(to, sides, 2);
  if (to.wants_text()) {
    to.set_text(fmt::format("no_overlap_2d([{}], [{}])", names_of(to, boxes.x_intervals()),
                            names_of(to, boxes.y_intervals())));
  }
}

void translate(Translator& to, const proto::Cumulative& resource) {
  to.require_equal_lengths(to.known(resource).intervals_size(), resource.demands_size(),
                           "intervals and demands");
  const Tasks tasks = tasks_of(to, resource.intervals());
  const Term capacity = to.term(resource.capacity());
  Cumulative loads{.condition = {Relation::le, capacity}};
  for (std::size_t k = 0; k < tasks.size(); ++k) {
    const LinearExpr demand = to.sum(resource.demands(static_cast<int>(k)));
    if (to.range(demand).first < 0) to.fail(fmt::format("demand {} may be negative", k));
    if (demand.empty()) continue;
    loads.starts.push_back(tasks[k].start);
    loads.durations.push_back(to.where(tasks[k].present, tasks[k].size));
    loads.demands.push_back(to.term(demand));
  }
  to.post(std::move(loads));
  if (!to.wants_text()) return;
  to.set_text(fmt::format("cumulative({}) <= {}", names_of(to, resource.intervals()),
                          capacity.is_constant()   ? std::to_string(capacity.value())
                          : capacity.is_variable() ? to.model.declarations[capacity.id()].name
                                                   : "its capacity"));
}

void translate(Translator& to, const proto::Reservoir& reservoir) {
  const int count = to.known(reservoir).time_exprs_size();
  to.require_equal_lengths(count, reservoir.level_changes_size(), "time_exprs and level_changes");
  const Terms active = to.literals(reservoir.active_literals());
  if (!active.empty()) {
    to.require_equal_lengths(count, reservoir.active_literals_size(),
                             "time_exprs and active_literals");
  }
  if (reservoir.min_level() > 0 || reservoir.max_level() < 0)
    to.fail("its limits must allow the level 0, at which it starts");
  Reservoir levels{to.terms(reservoir.time_exprs()), to.terms(reservoir.level_changes())};
  for (std::size_t k = 0; k < active.size(); ++k)
    levels.changes[k] = to.where(active[k], levels.changes[k]);
  Wide least = 0;
  Wide most = 0;
  for (const proto::Expression& change : reservoir.level_changes()) {
    const auto [min, max] = to.range(to.sum(change));
    least = checked_add(least, std::min<Wide>(min, 0));
    most = checked_add(most, std::max<Wide>(max, 0));
  }
  if (reservoir.min_level() > least) levels.least = to.constant(reservoir.min_level());
  if (reservoir.max_level() < most) levels.most = to.constant(reservoir.max_level());
  to.post(std::move(levels));
  if (!to.wants_text()) return;
  to.set_text(fmt::format("a reservoir with {} changes stays from {} to {}", count,
                          reservoir.min_level(), reservoir.max_level()));
}

}  // namespace tauten::core::cpsat

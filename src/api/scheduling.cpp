// This file builds the constraints on tasks from the model's ordinary ones. Presolve recognises
// these shapes, whichever language they come from.
#include <algorithm>

#include "api/tasks.hpp"
#include "model/describe.hpp"

namespace tauten {
namespace {

struct Extents {
  std::vector<Expr> starts;
  std::vector<Expr> lengths;
};

Extents extents_of(const std::vector<IntervalVar>& tasks) {
  Extents extents;
  for (const IntervalVar& task : tasks) {
    extents.starts.emplace_back(task.start());
    extents.lengths.push_back(detail::occupied_length(task));
  }
  return extents;
}

std::string names_of(const std::vector<IntervalVar>& tasks) {
  std::string text;
  for (std::size_t k = 0; k < tasks.size() && text.size() <= core::kLongestText; ++k) {
    text.append(k == 0 ? "" : ", ").append(tasks[k].name());
  }
  return text;
}

core::Setups checked_setups(std::size_t tasks, const std::vector<std::vector<Value>>& setup,
                            const std::optional<std::vector<std::size_t>>& kinds) {
  core::Setups setups{kinds ? setup.size() : tasks};
  detail::require_square("setup", setup, setups.kinds, true);
  for (const std::vector<Value>& row : setup) {
    setups.times.insert(setups.times.end(), row.begin(), row.end());
  }
  if (kinds) detail::require_length("kinds", kinds->size(), tasks);
  for (std::size_t task = 0; task < tasks; ++task) {
    const std::size_t kind = kinds ? (*kinds)[task] : task;
    if (kind >= setups.kinds) {
      throw std::invalid_argument(fmt::format(
          "kinds: expected numbers below {}, the size of setup, not {}", setups.kinds, kind));
    }
    setups.kind_of.push_back(static_cast<std::uint32_t>(kind));
  }
  return setups;
}

/// A reservoir's own level starts at 0.
Expr limit_from(const Expr& limit, const Expr& initial) {
  const std::optional<Value> shift = detail::constant_of(initial);
  const std::optional<Value> fixed = detail::constant_of(limit);
  if (shift && fixed) return *fixed - *shift;
  return shift == 0 ? limit : limit - initial;
}

}  // namespace

Constraint no_overlap(const std::vector<IntervalVar>& tasks) {
  const Extents extents = extents_of(tasks);
  return detail::shown_as(no_overlap(extents.starts, extents.lengths),
                          fmt::format("no_overlap({})", names_of(tasks)));
}

Constraint no_overlap_with_setups(const std::vector<IntervalVar>& tasks,
                                  const std::vector<std::vector<Value>>& setup,
                                  const std::optional<std::vector<std::size_t>>& kinds) {
  const auto setups =
      std::make_shared<const core::Setups>(checked_setups(tasks.size(), setup, kinds));
  const Extents extents = extents_of(tasks);
  const auto build = [setups](detail::Lists& in, const core::Condition&) -> core::Body {
    return core::NoOverlap{1, std::move(in[0]), std::move(in[1]), true, setups};
  };
  return detail::shown_as(detail::global("no_overlap", {extents.starts, extents.lengths}, build),
                          fmt::format("no_overlap({}) with set-up times", names_of(tasks)));
}

Constraint no_overlap_boxes(const std::vector<std::vector<IntervalVar>>& boxes) {
  std::vector<ExprList> origins;
  std::vector<ExprList> lengths;
  std::string names;
  for (const std::vector<IntervalVar>& box : boxes) {
    detail::require_length("intervals of a box", box.size(), boxes[0].size());
    const Extents extents = extents_of(box);
    origins.emplace_back(extents.starts);
    lengths.emplace_back(extents.lengths);
    if (names.size() > core::kLongestText) continue;
    names += fmt::format("{}({})", names.empty() ? "" : ", ", names_of(box));
  }
  return detail::shown_as(no_overlap_boxes(origins, lengths),
                          fmt::format("no_overlap_boxes({})", names));
}

Constraint cumulative(const std::vector<IntervalVar>& tasks, const ExprList& demands,
                      const Expr& capacity) {
  for (const Expr& demand : detail::Access::items(demands)) {
    detail::require_not_negative("demands", detail::constant_of(demand).value_or(0));
  }
  const std::optional<Value> limit = detail::constant_of(capacity);
  detail::require_not_negative("capacity", limit.value_or(0));
  const Extents extents = extents_of(tasks);
  return detail::shown_as(cumulative(extents.starts, extents.lengths, demands, capacity),
                          fmt::format("cumulative({}) <= {}", names_of(tasks),
                                      limit ? std::to_string(*limit) : "its capacity"));
}

Constraint alternative(const IntervalVar& task, const std::vector<IntervalVar>& options) {
  std::vector<Expr> presences;
  presences.reserve(options.size());
  for (const IntervalVar& option : options) presences.push_back(option.present());
  std::vector<Expr> parts{sum(presences) == task.present()};
  const std::optional<Value> fixed = detail::constant_of(task.duration());
  for (const IntervalVar& option : options) {
    parts.push_back(detail::if_present(option, option.start() == task.start()));
    if (fixed && fixed == detail::constant_of(option.duration())) continue;
    parts.push_back(detail::if_present(option, task.duration() == option.duration()));
  }
  return detail::shown_as(detail::conjunction(parts),
                          fmt::format("{} is one of {}", task.name(), names_of(options)));
}

Constraint span(const IntervalVar& task, const std::vector<IntervalVar>& parts) {
  const std::string text = fmt::format("{} spans {}", task.name(), names_of(parts));
  if (parts.empty()) return detail::shown_as(!task.present(), text + "nothing");

  // An absent part counts as starting after, and ending before, any that is present.
  Interval hull = detail::Access::data(parts[0]).starts;
  for (const IntervalVar& part : parts) {
    const Interval own = detail::Access::data(part).starts;
    hull = {std::min(hull.min, own.min), std::max(hull.max, own.max)};
  }
  std::vector<Expr> starts;
  std::vector<Expr> ends;
  std::vector<Expr> presences;
  for (const IntervalVar& part : parts) {
    const bool sure = detail::is_mandatory(part);
    starts.push_back(sure ? part.start() : if_then_else(part.present(), part.start(), hull.max));
    ends.push_back(sure ? part.end() : if_then_else(part.present(), part.end(), hull.min));
    presences.push_back(part.present());
  }
  std::vector<Expr> rules{detail::if_present(task, task.start() == minimum(starts)),
                          detail::if_present(task, task.end() == maximum(ends))};
  if (!detail::is_mandatory(task) ||
      std::none_of(parts.begin(), parts.end(), detail::is_mandatory)) {
    rules.push_back(task.present() == detail::operation(core::Op::logical_or, presences));
  }
  return detail::shown_as(detail::conjunction(rules), text);
}

Constraint reservoir(const ExprList& times, const ExprList& changes,
                     const std::optional<Expr>& least, const std::optional<Expr>& most,
                     const Expr& initial) {
  detail::require_length("changes", detail::length(changes), detail::length(times));
  std::vector<Expr> floor;
  std::vector<Expr> ceiling;
  if (least) floor.push_back(limit_from(*least, initial));
  if (most) ceiling.push_back(limit_from(*most, initial));
  const auto build = [](detail::Lists& in, const core::Condition&) -> core::Body {
    const auto limit = [](const core::Terms& one) { return one.empty() ? core::Term() : one[0]; };
    return core::Reservoir{std::move(in[0]), std::move(in[1]), limit(in[2]), limit(in[3])};
  };
  const auto spelt = [](const Expr& limit) {
    const std::optional<Value> fixed = detail::constant_of(limit);
    return fixed ? std::to_string(*fixed) : "its limit";
  };
  const std::string text =
      fmt::format("a reservoir with {} changes stays{}{}{}", detail::length(times),
                  least ? " at or above " + spelt(*least) : "", least && most ? " and" : "",
                  most ? " at or below " + spelt(*most) : "");
  return detail::shown_as(detail::global("reservoir", {times, changes, floor, ceiling}, build),
                          text);
}

}  // namespace tauten

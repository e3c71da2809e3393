// This file makes tasks, and reads them from solutions.
#include "api/tasks.hpp"

#include <algorithm>
#include <tuple>

namespace tauten {
namespace {

/// Returns the hull of a constant's or a variable's values. An operation may have any.
Interval known_range(const detail::ModelData& data, const Expr& expression) {
  const core::Term leaf = detail::Access::node(expression)->leaf;
  if (leaf.is_constant()) return {leaf.value(), leaf.value()};
  if (leaf.is_none()) {
    const bool truth = core::is_predicate(detail::Access::node(expression)->op);
    return truth ? Interval{0, 1} : Interval{-kValueLimit, kValueLimit};
  }
  const core::IntSet& domain = data.model.variables[leaf.id()].domain;
  return domain.empty() ? Interval{} : Interval{domain.min(), domain.max()};
}

/// Returns the task's name. All that can be refused is, before anything is added.
std::string checked_task(const detail::ModelData& data, const IntervalOptions& options) {
  detail::checked_value(options.earliest);
  if (options.deadline) detail::checked_value(*options.deadline);
  if (options.present) require_own(data, *options.present);
  if (options.optional && options.present) {
    throw std::invalid_argument("a task is either optional or present under a condition");
  }
  return detail::free_stem(data, options.name, {".start", ".duration", ".present"});
}

/// Declares the start. The deadline is left to a constraint, so that an explanation can name it.
detail::IntervalData started_task(Model& model, const IntervalOptions& options) {
  detail::IntervalData task{checked_task(detail::Access::data(model), options)};
  const core::Wide horizon = core::Wide{options.earliest} + kHorizon;
  const core::Wide latest = std::max<core::Wide>(horizon, options.deadline.value_or(0));
  task.starts = {options.earliest, static_cast<Value>(std::min<core::Wide>(latest, kValueLimit))};
  task.variables = {model.add_variable({task.starts.min, task.starts.max}, task.name + ".start")};
  return task;
}

Expr presence_of(Model& model, detail::IntervalData& task, const IntervalOptions& options) {
  if (options.optional) {
    return task.variables.emplace_back(model.add_variable({0, 1}, task.name + ".present"));
  }
  if (!options.present) return 1;
  const Interval range = known_range(detail::Access::data(model), *options.present);
  if (range.min > 0 || range.max < 0) return 1;
  return range.min == 0 && range.max <= 1 ? *options.present : *options.present != 0;
}

IntervalVar finished_task(Model& model, detail::IntervalData data, const IntervalOptions& options,
                          const Label& label) {
  data.present = presence_of(model, data, options);
  data.end = data.variables[0] + data.duration;
  const Interval durations = known_range(detail::Access::data(model), data.duration);
  auto task = detail::Access::wrap<IntervalVar>(
      std::make_shared<const detail::IntervalData>(std::move(data)));
  if (durations.min < 0) {
    model.add(detail::shown_as(detail::if_present(task, task.duration() >= 0),
                               fmt::format("the duration of {} is not negative", task.name())),
              label);
  }
  if (!options.deadline) return task;

  // The start of an absent task is bounded too, but keeps a value where the task cannot fit.
  const Value latest = *options.deadline - std::max<Value>(durations.min, 0);
  std::vector<Expr> parts{task.start() <= std::max(latest, options.earliest)};
  if (latest < options.earliest || durations.min != durations.max) {
    parts.push_back(detail::if_present(task, task.end() <= *options.deadline));
  }
  model.add(detail::shown_as(detail::conjunction(parts),
                             fmt::format("{} ends by {}", task.name(), *options.deadline)),
            label);
  return task;
}

}  // namespace

Expr detail::conjunction(const std::vector<Expr>& parts) {
  if (parts.size() <= 1) return parts.empty() ? Expr(1) : parts[0];
  return operation(core::Op::logical_and, parts);
}

IntervalVar Model::add_interval(const Expr& duration, const IntervalOptions& options,
                                const Label& label) {
  require_own(*data_, duration);
  detail::require_not_negative("duration", detail::constant_of(duration).value_or(0));
  detail::IntervalData task = started_task(*this, options);
  task.duration = duration;
  return finished_task(*this, std::move(task), options, label);
}

IntervalVar Model::add_interval(const Domain& durations, const IntervalOptions& options,
                                const Label& label) {
  if (durations.empty()) {
    throw std::invalid_argument("duration: expected a least value that is at most the greatest");
  }
  detail::require_not_negative("duration", durations.min());
  if (durations.size() == 1) return add_interval(Expr(durations.min()), options, label);
  detail::IntervalData task = started_task(*this, options);
  task.duration = task.variables.emplace_back(add_variable(durations, task.name + ".duration"));
  return finished_task(*this, std::move(task), options, label);
}

const std::string& IntervalVar::name() const {
  return data_->name;
}
Var IntervalVar::start() const {
  return data_->variables[0];
}
Expr IntervalVar::duration() const {
  return data_->duration;
}
Expr IntervalVar::end() const {
  return data_->end;
}
Expr IntervalVar::present() const {
  return data_->present;
}
const std::vector<Var>& IntervalVar::variables() const {
  return data_->variables;
}

std::optional<Period> period_of(const Solution& solution, const IntervalVar& task) {
  const Value start = solution[task.start()];
  if (solution[task.present()] == 0) return std::nullopt;
  return Period{start, solution[task.end()]};
}

std::vector<std::size_t> order_of(const Solution& solution, const std::vector<IntervalVar>& tasks) {
  std::vector<std::tuple<Value, Value, std::size_t>> placed;
  for (std::size_t k = 0; k < tasks.size(); ++k) {
    if (const auto period = period_of(solution, tasks[k])) {
      placed.emplace_back(period->start, period->end, k);
    }
  }
  std::sort(placed.begin(), placed.end());
  std::vector<std::size_t> order;
  order.reserve(placed.size());
  for (const auto& entry : placed) order.push_back(std::get<2>(entry));
  return order;
}

}  // namespace tauten

// Every question about a model takes these options. The fronts fill them through the table in
// tauten/detail/option_table.hpp, which also says what each of its options means.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

#include "model/fact.hpp"
#include "model/result/gap.hpp"
#include "util/memory_budget.hpp"

namespace tauten::core {

struct SolveTrace;

struct SolverOptions {
  // These are the options of the table.

  bool all_solutions = false;
  std::optional<std::uint64_t> solution_limit;
  bool free_search = false;
  bool learning = true;
  std::uint64_t seed = 0;
  std::size_t threads = 1;
  bool deterministic = false;
  std::optional<std::chrono::milliseconds> time_limit;
  std::optional<std::uint64_t> memory_limit;
  std::string checkpoint;
  double checkpoint_seconds = 60;
  bool resume = false;
  bool report = false;
  std::optional<std::size_t> level;
  std::string output;
  double gap = 0;
  double absolute_gap = 0;

  // These are no plain values, so each front gives them in its own way.

  /// Elimination and the directional algorithms follow this order, earliest first.
  std::vector<VarId> order;
  bool min_fill = false;  // the heuristic then chooses the order
  std::stop_token stop;

  /// The stop will come at this time. A search in stages shares out what is left.
  std::optional<std::chrono::steady_clock::time_point> deadline;

  /// The search starts from these values, each an equation on a variable of the user's model.
  std::vector<Fact> hint;

  /// `output` is then to be in the JSON form, and not XCSP3.
  bool output_as_json = false;

  /// Callbacks come from any thread, one at a time. Progress is told a few times a second.
  std::function<void(const Solution&)> on_solution;
  std::function<void(const SearchStatistics&)> on_progress;
  std::function<void(const SearchEvent&)> on_event;
  std::function<void(const std::string&)> on_log;  // gets a line

  /// If given, it receives what takes a while to free: a program that is about to exit on a
  /// deadline need never do so.
  std::shared_ptr<void>* keep_alive = nullptr;

  /// If given, it gets the time of each constraint, and the objective and its bound over time.
  SolveTrace* trace = nullptr;

  /// If given, each shortage drops the learnt clauses and shrinks the caches.
  const MemoryBudget* budget = nullptr;

  // These serve tests and measurements.

  /// If this is off, the engine's loop is the paper's CD, which shows what CDC saves.
  bool skipping = true;

  /// If given, the search throws InternalError when it wrongly rules out this solution.
  const Assignment* known_solution = nullptr;

  /// Returns after how many solutions a search ends; 0 is no limit.
  [[nodiscard]] std::uint64_t solutions_wanted(Goal goal) const {
    return solution_limit.value_or(all_solutions || goal != Goal::satisfy ? 0 : 1);
  }

  /// Says whether the search is to tell solutions apart, and not just to find one or the best.
  [[nodiscard]] bool lists_solutions(Goal goal) const {
    return goal == Goal::satisfy && solutions_wanted(goal) != 1;
  }

  [[nodiscard]] bool has_gap() const { return gap > 0 || absolute_gap > 0; }
  [[nodiscard]] bool is_within_gap(const ObjectiveUnits& units, Int objective, Int bound) const {
    return relative_gap(units, objective, bound) <= gap ||
           core::absolute_gap(units, objective, bound) <= absolute_gap;
  }

  /// Returns the bytes that tables and caches may take.
  [[nodiscard]] std::uint64_t table_bytes() const {
    return memory_limit.value_or(std::uint64_t{4} << 30);
  }

  /// Returns the options of a search that runs on behalf of this one, and reports to nobody.
  [[nodiscard]] SolverOptions for_subproblem() const {
    return {.free_search = free_search,
            .learning = learning,
            .seed = seed,
            .stop = stop,
            .budget = budget};
  }

  /// Adds the object to those that `keep_alive` holds, if that is given.
  void keep(std::shared_ptr<const void> object) const {
    if (keep_alive == nullptr) return;
    using Both = std::pair<std::shared_ptr<void>, std::shared_ptr<const void>>;
    *keep_alive = std::make_shared<Both>(*keep_alive, std::move(object));
  }
};

}  // namespace tauten::core

#include <fmt/core.h>

#include <mutex>
#include <new>

#include "app/answers.hpp"
#include "app/pareto.hpp"
#include "cli/commands.hpp"
#include "cli/hint_file.hpp"
#include "cli/invocation.hpp"
#include "cli/job.hpp"
#include "cli/minizinc_filter.hpp"
#include "cli/search_text.hpp"
#include "cli/workers.hpp"
#include "explain/assumption_core.hpp"
#include "formats/flatzinc/printer.hpp"
#include "model/describe.hpp"
#include "model/penalties.hpp"
#include "model/result/gap.hpp"

namespace tauten::core::cli {
namespace {

/// Prints solutions as they come, and keeps enough to give an answer at any moment, from any
/// thread.
class SearchReporter {
 public:
  SearchReporter(Invocation& invocation, const Loaded& loaded)
      : options_(invocation.options),
        console_(invocation.console),
        units_(loaded.model.objective.units),
        text_(make_search_text(options_, loaded.model)),
        reading_(console_.seconds()) {
    const bool prints = job() == nullptr || job()->rank() == 0;
    if (prints && loaded.output_model && !options_.json && !options_.summary) {
      minizinc_.emplace(console_, options_.files.front(), *loaded.output_model);
    }
  }

  void on_solution(const Solution& solution) {
    constexpr auto kPatience = std::chrono::milliseconds(20);
    const std::scoped_lock lock(mutex_);
    const Clock::time_point now = Clock::now();
    so_far_.last = solution;
    ++so_far_.solutions;
    text_->found(pending_, solution);
    // A flood of solutions shares system calls; on_progress prints the stragglers.
    if (!solution.objective.empty() || now - flushed_ > kPatience) flush();
    printing_ += seconds_since(now);
  }

  void on_bound(std::optional<Int> bound) {
    const std::scoped_lock lock(mutex_);
    so_far_.bound = bound;
  }

  void on_progress(const SearchStatistics& statistics) {
    const std::scoped_lock lock(mutex_);
    so_far_.statistics = statistics;
    flush();
    if (console_.wants_progress()) console_.show_progress(describe_progress());
  }

  /// The search has refuted the model's assumptions. Until told of fewer, it blames these.
  void on_core(const SearchResult& result, std::string core_line) {
    const std::scoped_lock lock(mutex_);
    so_far_ = result;
    core_line_ = std::move(core_line);
  }

  /// Prints the result, or else what has been found so far.
  void finish(const SearchResult* result = nullptr) {
    const std::scoped_lock lock(mutex_);
    if (result != nullptr) so_far_ = *result;
    // A search that ends by itself logs its own summary.
    if (result == nullptr) console_.log("ended with " + describe_progress());
    if (so_far_.open_ended) {
      console_.warn(
          "the search covered all values smaller in size than 2^62, but some domains or "
          "expressions reach further, so it proves nothing more; give the variables bounds");
    }
    pending_ += core_line_;
    text_->ended(pending_, so_far_, {reading_, console_.seconds() - reading_ - printing_});
    console_.clear_progress();
    flush();
    if (minizinc_) minizinc_->finish();
    minizinc_.reset();
  }

  [[noreturn]] void finish_and_leave(const SearchResult* result = nullptr) {
    // The lock is held to the end, so that no solution follows the closing lines.
    const std::scoped_lock lock(mutex_);
    try {
      finish(result);
    } catch (...) {
      minizinc_.reset();
      leave_with_error(console_);
    }
    leave(ExitStatus::answer);
  }

 private:
  [[nodiscard]] std::string describe_progress() const {
    std::string line = fmt::format("{} solutions", so_far_.solutions);
    if (so_far_.last && !so_far_.last->objective.empty()) {
      line += ", best " + in_file_units(units_, so_far_.last->objective.front()).text();
    }
    if (so_far_.bound) line += ", bound " + in_file_units(units_, *so_far_.bound).text();
    return fmt::format("{}, {} nodes, {} failures", line, so_far_.statistics.nodes,
                       so_far_.statistics.failures);
  }

  void flush() {
    if (pending_.empty()) return;
    if (minizinc_) {
      minizinc_->write(pending_);
    } else {
      console_.print(pending_);
    }
    pending_.clear();
    flushed_ = Clock::now();
  }

  const Options& options_;
  Console& console_;
  ObjectiveUnits units_;
  std::unique_ptr<SearchText> text_;
  std::optional<MiniZincFilter> minizinc_;
  double reading_;
  double printing_ = 0;

  std::recursive_mutex mutex_;
  SearchResult so_far_;
  std::string pending_;
  std::string core_line_;
  Clock::time_point flushed_;
};

[[noreturn]] void leave_unknown(Invocation& invocation) try {
  invocation.refuse_missing_report();
  Loaded nothing;
  nothing.model.format = invocation.format;
  SearchReporter(invocation, nothing).finish_and_leave();
} catch (...) {
  leave_with_error(invocation.console);
}

SolverOptions search_options(Invocation& invocation, Goal goal) {
  SolverOptions options = invocation.solver_options();
  if (goal != Goal::satisfy && std::exchange(options.solution_limit, std::nullopt)) {
    invocation.console.warn("-n has no effect when optimising");
  }
  if (goal == Goal::satisfy && options.gap > 0) {
    invocation.console.warn("--gap has no effect without an objective");
  }
  if (goal == Goal::satisfy && options.absolute_gap > 0)
    invocation.console.warn("--absolute-gap has no effect without an objective");
  if (invocation.options.verbose)
    options.on_log = [&console = invocation.console](const std::string& line) {
      console.log(line);
    };
  const bool lists = options.lists_solutions(goal);
  refuse_with_cubes(invocation.options, !options.learning && !lists,
                    "--no-learning, for one solution or the best,");
  if (lists && options.threads > 1 && options.report) {
    invocation.console.warn("with --report, one thread lists the solutions");
  }
  return options;
}

std::string core_line(const Model& model, const Terms& core) {
  if (model.format != Format::cpsat) return flatzinc_core_line(model, core);
  const Describer describer(model);
  std::string line = "# Core =";
  for (const Term& each : core) {
    line += &each == core.data() ? " " : ", ";
    line += each.is_node() ? "not " + describer.of(model.expressions.operands(each)[0])
                           : describer.of(each);
  }
  return line + '\n';
}

void report_core(const Model& model, const SearchResult& result, const SolverOptions& options,
                 SearchReporter& reporter) {
  if (model.assuming.empty() || result.last || !is_complete(result)) return;
  if (job() != nullptr && job()->rank() != 0) return;
  reporter.on_core(result, core_line(model, model.assumptions));
  try {
    const Terms core = assumption_core(model, options);
    reporter.on_core(result, core_line(model, core));
  } catch (const Interrupted&) {
    return;
  }
}

/// Prints the points that are proved to lie on the front.
[[noreturn]] void list_front(Invocation& invocation, const Model& model, const SolverOptions& given,
                             SearchReporter& reporter) {
  if (given.report || given.has_gap() || invocation.options.uses_mpi_or_checkpoint())
    throw std::invalid_argument(
        "a Pareto front does not go with --report, a gap, --checkpoint or --mpi");
  SolverOptions options = given;
  options.deadline.reset();
  const Watchdog::Backstop backstop(invocation.watchdog, [&] { reporter.finish_and_leave(); });
  ParetoSearch search(model);
  SearchResult all;
  for (bool goes_on = true; goes_on;) {
    const SearchResult next = search.next(options).result;
    all.statistics.add(next.statistics);
    all.open_ended = next.open_ended;
    goes_on = next.last && is_complete(next);
    if (!goes_on) break;
    reporter.on_solution(*(all.last = next.last));
    ++all.solutions;
  }
  all.exhausted = search.is_complete();
  reporter.finish_and_leave(&all);
}

}  // namespace

void run_solve(Invocation& invocation) {
  refuse_with_cubes(invocation.options, invocation.options.report, "--report");
  Loaded loaded = invocation.load(invocation.options.json, [&] { leave_unknown(invocation); });
  loaded.model = with_penalties(std::move(loaded.model));
  SolverOptions options = search_options(invocation, loaded.model.objective.goal);
  if (const auto& path = invocation.options.hint_file)
    options.hint = read_hint(*path, loaded.model, invocation.console);
  const cubes::Job workers = job_of(invocation, loaded);
  SearchReporter reporter(invocation, loaded);
  options.on_progress = [&](const SearchStatistics& now) { reporter.on_progress(now); };
  if (loaded.model.objective.pareto) list_front(invocation, loaded.model, options, reporter);
  options.on_solution = [&](const Solution& solution) { reporter.on_solution(solution); };
  if (loaded.model.objective.goal != Goal::satisfy) {
    options.on_event = [&](const SearchEvent& event) {
      if (event.stage == 0) reporter.on_bound(event.bound);
    };
  }
  std::shared_ptr<void> engine;
  options.keep_alive = &engine;
  std::optional<Watchdog::Backstop> backstop;
  std::optional<OutputFile> file;
  if (invocation.options.report) {
    file.emplace(*invocation.options.report_file);
  } else if (!cubes::is_distributed_or_checkpointed(options, workers)) {
    backstop.emplace(invocation.watchdog, [&] { reporter.finish_and_leave(); });
  }
  try {
    const Reply<SearchResult> reply = ask_solve(loaded.model, options, workers);
    const SearchResult& result = reply.result;
    if (!invocation.options.json) report_core(loaded.model, result, options, reporter);
    backstop.reset();
    if (!file) reporter.finish_and_leave(&result);
    reporter.finish(&result);
    write_whole(*file, reply.report);
    leave(ExitStatus::answer);
  } catch (const std::bad_alloc&) {
    // Without the engine there is room again to print the best solution.
    engine.reset();
    backstop.reset();
    reporter.finish();
    throw;
  }
}

}  // namespace tauten::core::cli

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <functional>
#include <mutex>
#include <new>

#include "api/weighted_answers.hpp"
#include "cli/weighted/problem.hpp"
#include "formats/xcsp3/printer.hpp"

namespace tauten::core::cli {
namespace {

/// A score is a cost, or the logarithm of a probability.
struct Score {
  double approximate = 0;
  std::string text;
};

/// Prints solutions as they come, and keeps enough to give an answer at any moment, from any
/// thread.
class OptimumReporter {
 public:
  OptimumReporter(Invocation& invocation, const WeightedProblem& problem)
      : options_(invocation.options),
        console_(invocation.console),
        problem_(problem),
        reading_(console_.seconds()) {}

  void on_solution(const Indices& solution, const detail::Column& value) {
    const std::scoped_lock lock(mutex_);
    so_far_.best = solution;
    ++so_far_.solutions;
    const Score objective = score_of(value);
    const std::string progress =
        fmt::format("{} solutions, best {}", so_far_.solutions, objective.text);
    console_.log(progress);
    if (!options_.json) {
      const bool each = options_.all_solutions || options_.intermediate;
      console_.print("o " + objective.text + '\n' + (each ? values_line(solution) : ""));
    }
    console_.show_progress(progress);
  }

  /// Prints the result, or else what has been found so far.
  void finish(const weighted::Optimum* result = nullptr) {
    const std::scoped_lock lock(mutex_);
    const weighted::Optimum& found = result != nullptr ? *result : so_far_;
    seconds_ = console_.seconds() - reading_;
    if (found.best) objective_ = score_of(*checked_objective(problem_.factors, *found.best));
    if (found.bound && status_of(found) != SolveStatus::unsatisfiable) {
      bound_ = found.exhausted ? objective_ : score_of(*found.bound);
    }
    if (bound_ && !std::isfinite(bound_->approximate)) bound_.reset();
    console_.print(options_.json ? json_of(found) : text_of(found));
  }

  [[noreturn]] void finish_and_leave(const weighted::Optimum* result = nullptr) try {
    // The lock is held to the end, so that no solution follows the closing lines.
    const std::scoped_lock lock(mutex_);
    finish(result);
    leave(ExitStatus::answer);
  } catch (...) {
    leave_with_error(console_);
  }

 private:
  [[nodiscard]] Score score_of(const detail::Column& value) const {
    if (problem_.has_costs()) {
      const Int cost = CostColumn::of(value)[0];
      return {static_cast<double>(cost), std::to_string(cost)};
    }
    const double logarithm = ProbabilityColumn::of(value)[0].log();
    return {logarithm, real_text(logarithm)};
  }

  [[nodiscard]] std::optional<double> gap() const {
    if (!objective_ || !bound_) return std::nullopt;
    const double scale =
        std::max({std::abs(objective_->approximate), std::abs(bound_->approximate), 1.0});
    return std::abs(objective_->approximate - bound_->approximate) / scale;
  }

  [[nodiscard]] std::string values_line(const Indices& solution) const {
    return options_.summary ? "" : fmt::format("v {}\n", fmt::join(solution, " "));
  }

  [[nodiscard]] std::string text_of(const weighted::Optimum& found) const {
    constexpr std::array kStatuses = {Xcsp3Status::satisfiable, Xcsp3Status::optimum,
                                      Xcsp3Status::unsatisfiable, Xcsp3Status::unknown};
    std::string out = xcsp3_status_line(kStatuses.at(static_cast<std::size_t>(status_of(found))));
    if (found.best) out += values_line(*found.best);
    if (bound_ && (options_.statistics || !found.exhausted)) {
      out += fmt::format("c objectiveBound={}\n", bound_->text);
      if (const auto distance = gap()) out += fmt::format("c gap={:.6f}\n", *distance);
    }
    if (!options_.statistics) return out;
    return out + fmt::format(
                     "c readTime={:.6f}\nc solveTime={:.6f}\nc solutions={}\nc nodes={}\n"
                     "c propagations={}\nc width={}\n",
                     reading_, seconds_, found.solutions, found.nodes, found.applications,
                     found.width);
  }

  [[nodiscard]] std::string json_of(const weighted::Optimum& found) const {
    std::string out;
    JsonWriter json(out);
    json.open('{').key("status").text(to_string(status_of(found)));
    json.key("complete").boolean(found.exhausted).key("solutions").integer(found.solutions);
    if (objective_) json.key("objective").number(objective_->text);
    if (bound_) json.key("bound").number(bound_->text);
    if (const auto distance = gap()) json.key("gap").decimal(*distance);
    if (found.best && !options_.summary) {
      json.key("solution").open('{');
      for (std::size_t k = 0; k < found.best->size(); ++k)
        json.key(name_of(k)).integer((*found.best)[k]);
      json.close('}');
    }
    json.key("stats").open('{').key("applications").integer(found.applications);
    json.key("seconds").decimal(seconds_).key("nodes").integer(found.nodes);
    json.key("width").integer(found.width).close('}').close('}');
    return out + '\n';
  }

  const Options& options_;
  Console& console_;
  const WeightedProblem& problem_;
  double reading_;
  double seconds_ = 0;

  std::recursive_mutex mutex_;
  weighted::Optimum so_far_;
  std::optional<Score> objective_;
  std::optional<Score> bound_;
};

void warn_of_idle_flags(const Options& options, Console& console) {
  if (options.solution_limit) console.warn("-n has no effect when optimising");
  if (options.gap > 0) console.warn("--gap has no effect on a wcsp or UAI file");
  if (options.absolute_gap > 0) console.warn("--absolute-gap has no effect on a wcsp or UAI file");
  if (options.free_search) console.warn("-f has no effect on a wcsp or UAI file");
  if (!options.learning) console.warn("--no-learning has no effect on a wcsp or UAI file");
}

}  // namespace

void solve_weighted(Invocation& invocation, const WeightedProblem& problem, const Indices& order) {
  const Options& options = invocation.options;
  warn_of_idle_flags(options, invocation.console);
  OptimumReporter reporter(invocation, problem);
  const weighted::OptimiseOptions settings{
      .order = order,
      .memory_limit = invocation.watchdog.grant(options.table_bytes()),
      .seed = options.seed,
      .stop = invocation.watchdog.token(),
      .on_solution = std::bind_front(&OptimumReporter::on_solution, &reporter),
      .threads = options.threads};
  std::optional<Watchdog::Backstop> backstop;
  backstop.emplace(invocation.watchdog, [&] { reporter.finish_and_leave(); });
  try {
    const weighted::Optimum found = weighted::optimise(problem.factors, settings);
    backstop.reset();
    reporter.finish_and_leave(&found);
  } catch (const std::bad_alloc&) {
    backstop.reset();
    reporter.finish();
    throw;
  }
}

}  // namespace tauten::core::cli

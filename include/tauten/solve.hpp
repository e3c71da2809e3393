#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

#include "tauten/model.hpp"
#include "tauten/origin.hpp"
#include "tauten/status.hpp"

namespace tauten {

namespace detail {
struct SolutionData;
struct SolutionsData;
struct ParetoData;
}  // namespace detail

/// A solution has been checked against every constraint, and outlives its model.
class Solution {
 public:
  /// Throws std::invalid_argument if the expression is undefined here.
  [[nodiscard]] Value operator[](const Expr& expression) const;

  /// Returns nothing without an objective, and the first part of a lexicographic one. Throws
  /// UnsupportedError if the objective comes from a file that writes it with decimals.
  [[nodiscard]] std::optional<Value> objective() const;

  /// Returns the nearest double to any objective, with or without decimals.
  [[nodiscard]] std::optional<double> real_objective() const;

  /// Says whether there is an objective, and it has no decimals.
  [[nodiscard]] bool has_integer_objective() const;

  /// Returns the value of each objective. It throws as `objective` does.
  [[nodiscard]] std::vector<Value> objectives() const;

  /// Says whether the model was given a list of objectives, even if of one.
  [[nodiscard]] bool has_ranked_objectives() const;

  /// These say when the search found it, and what bound it had proved on the first objective. The
  /// first bound is rounded outward, and the second is the nearest double.
  [[nodiscard]] double seconds() const;
  [[nodiscard]] std::optional<Value> bound() const;
  [[nodiscard]] std::optional<double> real_bound() const;

  /// Returns the soft constraints that it breaks.
  [[nodiscard]] std::vector<Origin> broken() const;

  /// Returns the name of the variable's value, or its digits if its values have no names.
  [[nodiscard]] std::string label(const Var& variable) const;

  /// This is Model::variable, for the model as it was solved.
  [[nodiscard]] Var variable(std::string_view name) const;

 private:
  friend detail::Access;
  explicit Solution(std::shared_ptr<const detail::SolutionData> data) : data_(std::move(data)) {}

  std::shared_ptr<const detail::SolutionData> data_;
};

/// Returns a line for each variable or array, with its values. Long ones are cut short.
std::string describe(const Solution& solution);

/// A hint says where a search starts. It may leave variables out, and need not be feasible.
struct Hint {
  /// The variables of another model are matched by name.
  std::optional<Solution> solution;

  /// These come on top of the solution's.
  std::vector<std::pair<Var, Value>> values;
};

/// This is how an optimisation stands at one time. Of ranked objectives, it is about the one that
/// is being optimised, which `stage` counts from 0.
struct Progress {
  double seconds = 0;
  std::optional<double> objective;
  std::optional<double> bound;
  std::optional<double> gap;
  std::size_t stage = 0;

  /// This one made the last improvement. The names may change from release to release.
  std::string subsolver;
};

struct SolveOptions {
  /// The search goes on after the first solution. With an objective, it always does.
  bool all_solutions = false;

  /// This is called with each solution, by one of the solving threads at a time; with an objective,
  /// each is better than the last. What it throws, `solve` throws.
  std::function<void(const Solution&)> on_solution;

  /// Either of these ends the search with what it has found.
  std::optional<std::chrono::milliseconds> time_limit;
  std::stop_token stop;

  std::uint64_t seed = 0;
  bool report = false;

  /// The caller's thread is one of these, and 0 is one for each core. A model with a Propagator of
  /// yours gets only that.
  std::size_t threads = 1;

  /// This gives the same solutions for the same seed and threads, run after run, at some cost in
  /// speed.
  bool deterministic = false;

  /// The search ends after so many solutions, whatever `all_solutions` says; 0 is no limit.
  std::optional<std::uint64_t> solution_limit;

  /// A loaded model may have a search annotation, which is followed unless this is set. With it,
  /// the annotation is one sub-solver among all the others, which is usually much stronger.
  bool free_search = false;

  /// Without clause learning, the search is depth-first and has no restarts.
  bool learning = true;

  /// The process may grow by so many bytes during the call. Near the limit the search drops its
  /// learnt clauses, and at the limit it ends with what it has found.
  std::optional<std::uint64_t> memory_limit;

  /// If given, the state of the search is saved in this file every `checkpoint_seconds`, and at the
  /// end. The file must not exist, unless `resume` is set to go on from it with the same model.
  std::string checkpoint;
  double checkpoint_seconds = 60;
  bool resume = false;

  /// The search ends once SolveResult::gap is at most this fraction, from 0 to 1. The status is
  /// then `satisfiable`, unless the solution is proved optimal.
  double gap = 0;

  /// The same holds once the objective is within so much of its bound. Ranked objectives are
  /// optimised in stages, and either gap ends only the stage.
  double absolute_gap = 0;

  /// A hint that is a solution, or part of one that is easy to find, gives the first solution. Any
  /// other is repaired. When several solutions are listed, it only guides the search.
  Hint hint;

  /// This gets a line on the model, on presolve, on each better solution or bound, and on the end.
  std::function<void(const std::string&)> on_log;

  /// This is called a few times a second. Both are called as `on_solution` is.
  std::function<void(const Progress&)> on_progress;
};

struct SolveStatistics {
  /// This says what one sub-solver has cost and found.
  struct SubSolver {
    std::string name;
    double deterministic_seconds = 0;
    std::uint64_t slices = 0;
    std::uint64_t failures = 0;
    std::uint64_t solutions = 0;

    /// So many of its time slices improved the bound, or ended the search in a proof.
    std::uint64_t bounds = 0;
  };

  double seconds = 0;

  /// Deterministic time counts work, so it is the same for the same run on any machine.
  double deterministic_seconds = 0;

  /// These go by the names that the command prints, such as `nodes`, `failures` and `nogoods`.
  std::map<std::string, std::uint64_t> counters;

  /// Only those that ran are listed. Their names may change from release to release.
  std::vector<SubSolver> subsolvers;
};

struct SolveResult {
  SolveStatus status = SolveStatus::unknown;

  /// This is the last solution found, and so the best.
  std::optional<Solution> solution;
  std::uint64_t solution_count = 0;

  /// It is proved that there is no other solution or, with an objective, no better one.
  bool complete = false;

  /// No solution has a better objective than this bound, if one is known. The bound of an objective
  /// with decimals is rounded outward.
  std::optional<Value> bound;

  /// This is an HTML page, if one was asked for.
  std::string report;

  SolveStatistics stats;

  /// This is the bound as the nearest double.
  std::optional<double> real_bound;

  /// This is the distance between the objective and its bound, over the larger of them in size.
  std::optional<double> gap;

  /// This has an entry for each better solution and each better bound.
  std::vector<Progress> history;
};

SolveResult solve(const Model& model, const SolveOptions& options = {});

struct ParetoOptions {
  /// The limit is for the whole front.
  std::optional<std::chrono::milliseconds> time_limit;
  std::uint64_t seed = 0;
  std::size_t threads = 1;
};

/// This class lists the Pareto front of a model as it is now, one solution for each point, in
/// lexicographic order. It finds each only when asked.
class ParetoFront {
 public:
  /// Each objective is minimised. Without any, they are the model's own.
  ParetoFront(const Model& model, const ExprList& objectives, const ParetoOptions& options = {});
  ParetoFront(ParetoFront&& other) noexcept;
  ParetoFront& operator=(ParetoFront&& other) noexcept;
  ~ParetoFront();

  /// A point has the status `optimal`. When time is up or on a stop request, the result may have a
  /// solution that is only `satisfiable`, and so may be dominated. At the end it has none.
  SolveResult next(const std::stop_token& stop = {});

  /// Says whether all points have been given.
  [[nodiscard]] bool complete() const;

 private:
  std::unique_ptr<detail::ParetoData> data_;
};

struct SolutionsOptions {
  /// If given, solutions that agree on these count as one.
  std::optional<std::vector<Var>> projection;

  /// The limit is for the whole listing.
  std::optional<std::chrono::milliseconds> time_limit;
  std::uint64_t seed = 0;
};

/// This class lists the solutions of a model as it is now, and finds each only when asked. It
/// ignores the objective.
class Solutions {
 public:
  explicit Solutions(const Model& model, const SolutionsOptions& options = {});
  Solutions(Solutions&& other) noexcept;
  Solutions& operator=(Solutions&& other) noexcept;
  ~Solutions();

  /// Returns nothing at the end or when time is up. It also does on a stop request, after which it
  /// can go on.
  std::optional<Solution> next(const std::stop_token& stop = {});

  /// Says whether all solutions have been given.
  [[nodiscard]] bool complete() const;

 private:
  std::unique_ptr<detail::SolutionsData> data_;
};

}  // namespace tauten

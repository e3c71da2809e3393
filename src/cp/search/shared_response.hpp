// The shared response holds the incumbent, the proved bound and the status of one search, however
// many workers it has. It is the only way from them to the user's callbacks.
#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <mutex>

#include "cp/engine/profile.hpp"
#include "model/options.hpp"

namespace tauten::core {

/// Says whether the first solution has the better objective.
inline bool improves(Goal goal, const Solution& solution, const Solution& other) {
  return goal == Goal::minimize ? solution.objective < other.objective
                                : other.objective < solution.objective;
}

/// Any thread may call any member.
class SharedResponse {
 public:
  /// The options must outlive it. The objective is that of the user's model.
  SharedResponse(const Objective& objective, const SolverOptions& options);
  SharedResponse(Goal goal, const SolverOptions& options)
      : SharedResponse(Objective{goal}, options) {}

  /// The stop is requested by the user, or once the search is decided.
  [[nodiscard]] std::stop_token stop() const { return source_.get_token(); }
  [[nodiscard]] double seconds() const;

  /// Counts a solution and passes it to the callback. With an objective, one that is no better than
  /// the incumbent is passed over. Returns whether it was taken.
  bool report(Solution solution);

  /// Takes over the solutions of an earlier run or of another rank, without a callback. `last`
  /// becomes the incumbent, unless that is as good.
  void restore(std::uint64_t solutions, const Solution& last);

  /// Returns the best solution or, without an objective, the last. It is null until there is one.
  [[nodiscard]] std::shared_ptr<const Solution> incumbent() const;

  [[nodiscard]] std::uint64_t solutions() const;

  /// Says whether later solutions are lost, after an error or at the limit on solutions.
  [[nodiscard]] bool closed() const { return closed_; }

  /// Records that no solution has a lower first objective, in the form that is minimised. It is
  /// enough that this holds of the solutions that are better than the incumbent.
  void raise_bound(Int least, std::string_view subsolver = {});

  /// A search in stages says which term it works on, and what it has proved of that. The stages see
  /// to the gap themselves.
  void enter_stage(std::size_t stage);
  void note_stage_bound(Int bound, std::string_view subsolver);

  /// Requests the stop if the incumbent is within the options' gap of the bound, and says whether
  /// it is. Each solution and bound is tested so, unless the workers run in lockstep: they must all
  /// stop in the same round, so whoever ends a round calls this.
  bool stop_if_within_gap();

  /// No bound holds once values have been left out: beyond an open end, or where the expression on
  /// this line was clamped. These must come before any bound.
  void note_open_domains();
  void note_overflow(std::uint32_t line);
  [[nodiscard]] std::optional<std::uint32_t> overflow_line() const;

  /// Records that there is no solution, or none better than one that is reported by the end.
  void prove();

  /// Ends the search. `rethrow` and `result` throw the first error, which may be a callback's.
  void fail(std::exception_ptr error);
  void rethrow() const;

  void note_progress(std::size_t worker, const SearchStatistics& statistics);
  void note_end(std::size_t worker, const SearchStatistics& statistics, const Profile* profile);

  [[nodiscard]] SearchResult result() const;

  /// Ends the timeline of the options' trace, if there is one.
  void note_final_bound(std::optional<Int> bound);

 private:
  using Clock = std::chrono::steady_clock;

  struct Relay {
    std::stop_source source;
    void operator()() const { source.request_stop(); }
  };

  // The caller of these holds the mutex.
  bool take_if_better(Solution solution);
  void count(std::uint64_t more);
  void close(std::exception_ptr error);
  [[nodiscard]] std::optional<Int> bound() const;
  [[nodiscard]] bool within_gap() const;
  void test_gap_unless_in_lockstep();
  [[nodiscard]] SearchStatistics total() const;
  void add_progress_point(std::optional<Int> bound, bool always);
  void announce(bool is_solution, std::string_view subsolver);

  const Goal goal_;
  const ObjectiveUnits units_;
  const SolverOptions& options_;
  const Clock::time_point start_ = Clock::now();
  std::stop_source source_;
  std::stop_callback<Relay> relay_;
  std::atomic<bool> closed_ = false;

  /// A worker that only reads the incumbent need not wait for a callback. A writer holds both.
  mutable std::mutex incumbent_mutex_;
  std::shared_ptr<const Solution> incumbent_;

  mutable std::mutex mutex_;  // over the rest, and held during callbacks
  std::uint64_t solutions_ = 0;
  std::vector<SearchStatistics> running_;  // by worker
  SearchStatistics ended_;
  Clock::time_point last_progress_ = start_;
  std::optional<std::uint32_t> overflow_line_;
  std::optional<Int> least_;
  std::optional<std::size_t> stage_;
  std::optional<Int> stage_bound_;  // past the first stage
  std::exception_ptr error_;
  bool open_ = false;
  bool proved_ = false;
};

}  // namespace tauten::core

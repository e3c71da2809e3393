#include "cp/search/shared_response.hpp"

#include "model/result/gap.hpp"
#include "model/result/solve_trace.hpp"

namespace tauten::core {

SharedResponse::SharedResponse(const Objective& objective, const SolverOptions& options)
    : goal_(objective.goal),
      units_(objective.units),
      options_(options),
      relay_(options.stop, Relay{source_}) {}

double SharedResponse::seconds() const {
  return std::chrono::duration<double>(Clock::now() - start_).count();
}

bool SharedResponse::take_if_better(Solution solution) {
  if (goal_ != Goal::satisfy && incumbent_ && !improves(goal_, solution, *incumbent_)) return false;
  solution.seconds = seconds();
  const Int sign = goal_ == Goal::minimize ? 1 : -1;
  solution.bound = bound();
  if (solution.bound)
    solution.bound = sign * std::min(sign * *solution.bound, sign * solution.objective[0]);
  auto taken = std::make_shared<const Solution>(std::move(solution));
  const std::scoped_lock lock(incumbent_mutex_);
  incumbent_.swap(taken);
  return true;
}

void SharedResponse::count(std::uint64_t more) {
  solutions_ += more;
  const std::uint64_t wanted = options_.solutions_wanted(goal_);
  if (wanted != 0 && solutions_ >= wanted) close(nullptr);
}

void SharedResponse::close(std::exception_ptr error) {
  if (!error_) error_ = std::move(error);
  closed_ = true;
  source_.request_stop();
}

bool SharedResponse::report(Solution solution) {
  const std::scoped_lock lock(mutex_);
  if (closed_ || !take_if_better(std::move(solution))) return false;
  count(1);
  add_progress_point(std::nullopt, true);
  test_gap_unless_in_lockstep();
  announce(true, incumbent_->subsolver);
  return true;
}

void SharedResponse::announce(bool is_solution, std::string_view subsolver) try {
  const bool was_stopped = options_.stop.stop_requested();
  if (options_.on_event) {
    const std::size_t stage = stage_.value_or(0);
    options_.on_event({is_solution, seconds(), solutions_,
                       incumbent_ ? incumbent_->objective : std::vector<Int>(), stage,
                       stage == 0 ? bound() : stage_bound_, subsolver});
  }
  if (!is_solution || !options_.on_solution || error_) return;
  options_.on_solution(*incumbent_);
  // A callback that stops the search is to have seen the last solution.
  if (!was_stopped && options_.stop.stop_requested()) close(nullptr);
} catch (...) {
  close(std::current_exception());
}

void SharedResponse::enter_stage(std::size_t stage) {
  const std::scoped_lock lock(mutex_);
  stage_ = stage;
  stage_bound_.reset();
}

void SharedResponse::note_stage_bound(Int bound, std::string_view subsolver) {
  if (stage_ == 0U) return raise_bound(goal_ == Goal::minimize ? bound : -bound, subsolver);
  const std::scoped_lock lock(mutex_);
  if (std::exchange(stage_bound_, bound) != bound && !closed_) announce(false, subsolver);
}

void SharedResponse::restore(std::uint64_t solutions, const Solution& last) {
  const std::scoped_lock lock(mutex_);
  take_if_better(last);
  count(solutions);
}

std::shared_ptr<const Solution> SharedResponse::incumbent() const {
  const std::scoped_lock lock(incumbent_mutex_);
  return incumbent_;
}

std::uint64_t SharedResponse::solutions() const {
  const std::scoped_lock lock(mutex_);
  return solutions_;
}

std::optional<Int> SharedResponse::bound() const {
  if (!least_ || overflow_line_ || open_) return std::nullopt;
  const Int sign = goal_ == Goal::minimize ? 1 : -1;
  return sign * (incumbent_ ? std::min(*least_, sign * incumbent_->objective[0]) : *least_);
}

void SharedResponse::raise_bound(Int least, std::string_view subsolver) {
  const std::scoped_lock lock(mutex_);
  if (least_ && least <= *least_) return;
  const std::optional<Int> before = bound();
  least_ = least;
  add_progress_point(bound(), false);
  if (bound() != before && !closed_) announce(false, subsolver);
  test_gap_unless_in_lockstep();
}

bool SharedResponse::within_gap() const {
  if (!options_.has_gap() || stage_ || goal_ == Goal::satisfy || !incumbent_) return false;
  const std::optional<Int> proved = bound();
  return proved && options_.is_within_gap(units_, incumbent_->objective[0], *proved);
}

void SharedResponse::test_gap_unless_in_lockstep() {
  if (!(options_.deterministic && options_.threads > 1) && within_gap()) source_.request_stop();
}

bool SharedResponse::stop_if_within_gap() {
  const std::scoped_lock lock(mutex_);
  if (!within_gap()) return false;
  source_.request_stop();
  return true;
}

void SharedResponse::note_open_domains() {
  const std::scoped_lock lock(mutex_);
  open_ = true;
}

void SharedResponse::note_overflow(std::uint32_t line) {
  const std::scoped_lock lock(mutex_);
  overflow_line_ = line;
}

std::optional<std::uint32_t> SharedResponse::overflow_line() const {
  const std::scoped_lock lock(mutex_);
  return overflow_line_;
}

void SharedResponse::prove() {
  const std::scoped_lock lock(mutex_);
  proved_ = true;
  source_.request_stop();
}

void SharedResponse::fail(std::exception_ptr error) {
  const std::scoped_lock lock(mutex_);
  close(std::move(error));
}

SearchStatistics SharedResponse::total() const {
  SearchStatistics all = ended_;
  for (const SearchStatistics& each : running_) all.add(each);
  return all;
}

void SharedResponse::note_progress(std::size_t worker, const SearchStatistics& statistics) {
  const std::scoped_lock lock(mutex_);
  if (running_.size() <= worker) running_.resize(worker + 1);
  running_[worker] = statistics;
  const Clock::time_point now = Clock::now();
  if (closed_ || now - last_progress_ < std::chrono::milliseconds(200)) return;
  last_progress_ = now;
  try {
    options_.on_progress(total());
  } catch (...) {
    close(std::current_exception());
  }
}

void SharedResponse::note_end(std::size_t worker, const SearchStatistics& statistics,
                              const Profile* profile) {
  const std::scoped_lock lock(mutex_);
  if (worker < running_.size()) running_[worker] = {};
  ended_.add(statistics);
  if (profile != nullptr) profile->add_to(*options_.trace);
}

void SharedResponse::rethrow() const {
  const std::scoped_lock lock(mutex_);
  if (error_) std::rethrow_exception(error_);
}

SearchResult SharedResponse::result() const {
  rethrow();
  const std::scoped_lock lock(mutex_);
  // The stop at the gap may come just before the search would have seen that nothing is left.
  const bool met =
      within_gap() && incumbent_->objective.size() == 1 && bound() == incumbent_->objective[0];
  SearchResult result{
      .exhausted = (proved_ || met) && !closed_, .solutions = solutions_, .statistics = total()};
  if (incumbent_) result.last = *incumbent_;
  if (!result.exhausted) {
    result.bound = bound();
  } else if (goal_ != Goal::satisfy && incumbent_ && !overflow_line_ && !open_) {
    result.bound = incumbent_->objective[0];
  }
  return result;
}

void SharedResponse::note_final_bound(std::optional<Int> bound) {
  const std::scoped_lock lock(mutex_);
  add_progress_point(bound, true);
}

// Unless `always` is set, there is a point only if the bound is new.
void SharedResponse::add_progress_point(std::optional<Int> bound, bool always) {
  if (options_.trace == nullptr || goal_ == Goal::satisfy) return;
  std::vector<ProgressPoint>& timeline = options_.trace->timeline;
  const std::optional<Int> known = timeline.empty() ? std::nullopt : timeline.back().bound;
  if (!always && bound == known) return;
  timeline.push_back({seconds(), std::nullopt, bound ? bound : known});
  if (incumbent_) timeline.back().objective = incumbent_->objective[0];
}

}  // namespace tauten::core

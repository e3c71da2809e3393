// This is simulated annealing on the list of a plan and on its options. A neighbour is scheduled
// in full before it is accepted, so it serves any objective, calendars and side constraints. Most
// moves are on a critical path to something that costs or is violated.
#include "local_search/scheduling/job_ranking.hpp"
#include "local_search/scheduling/schedule_search.hpp"
#include "local_search/scheduling/tabu_search.hpp"

namespace tauten::core::local_search {
namespace {

/// These are shares of the moves.
constexpr double kShareOfModeChanges = 0.3;
constexpr double kShareOfJobShifts = 0.1;

/// Time that is saved on a machine helps all later tasks a little, though the cost may not show it
/// yet. This is the part of an even share among the machines that a move is credited with.
constexpr double kWorthOfMachineTime = 0.7;

class ListAnnealing final : public ScheduleSearch {
 public:
  ListAnnealing(const Schedule& schedule, std::uint64_t seed)
      : ScheduleSearch(schedule, seed),
        cooling_(Ticks{400} * schedule.listed * schedule.listed + kMillisecond, 0.08),
        jobs_(jobs_of(schedule)),
        is_dragged_(schedule.listed) {
    for (const Schedule::Input& input : schedule.inputs) inputs_.emplace(input.variable, &input);
    if (!minimises_makespan(schedule)) ranking_.emplace(schedule, scheduler_, jobs_, urgencies(0));
    if (ranking_ && ranking_->size() < 4) ranking_.reset();
  }

  void step() override {
    if (current_.list.empty()) return take_up(greedy(0));
    if (cooling_.advance(ticks_)) {
      share_of_ranking_ *= std::exchange(has_ranking_led_, false) ? 1 : 0.6;
      is_displaced_ = true;
      heat_ = std::min(1.0, 1.15 * heat_);
    }
    if (is_displaced_) take_up(best_);
    if (ranking_ && cooling_.progress(ticks_) < share_of_ranking_) return try_ranking();
    if (std::exchange(has_new_ranking_, false)) {
      // A plan that is far behind could not catch up.
      if (dispatched_.score.cost - best_score_.cost < (first_dispatched_ - best_score_.cost) / 3 ||
          dispatched_.score < best_score_)
        take_up(dispatched_);
    }
    const double temperature = 0.25 * heat_ * scale_ * cooling_.temperature(ticks_);
    scheduler_.set_options(current_.options);
    for (const Ticks end = ticks_ + 50 * kMicrosecond; ticks_ < end;) try_move(temperature);
  }

  // A hint is taken for a good plan, which full heat would melt.
  void follow(const std::function<std::optional<Int>(VarId)>& hint) override {
    ScheduleSearch::follow(hint);
    heat_ = 0.25;
  }

 private:
  // With a cost for each job, the order of whole jobs matters most, and moves of single tasks are
  // slow to change that. So each run begins with a search on the priorities of a dispatch rule.
  void try_ranking() {
    const JobRanking ranking =
        dispatches_ == 0 ? *ranking_ : ranking_->neighbour(random_, dispatches_ < 40);
    const Score record = best_score_;
    Plan plan = greedy(0, ranking.rule(jobs_, scheduler_.mean_length()));
    has_ranking_led_ = has_ranking_led_ || plan.score < record;
    if (dispatches_++ == 0) first_dispatched_ = plan.score.cost;
    if (dispatched_.score < plan.score) return;
    has_new_ranking_ = has_new_ranking_ || plan.score < dispatched_.score;
    dispatched_ = std::move(plan);
    ranking_ = ranking;
  }

  void take_up(const Plan& plan) override {
    current_ = plan;
    evaluate(current_);
    settle();
    is_displaced_ = false;
  }

  void start_afresh() override { is_displaced_ = true; }

  /// Notes what the moves need to know of the plan that the scheduler has just made.
  void settle() {
    causes_.clear();
    busy_time_ = scheduler_.busy_time();
    busy_price_ = 0;
    targets_ = scheduler_.late();
    for (PointId p = 0; p < schedule_.points.size(); ++p) {
      causes_.push_back(scheduler_.cause(p));
      if (schedule_.points[p].weight <= 0 || causes_[p] == kNone) continue;
      targets_.push_back(p);
      busy_price_ += schedule_.points[p].weight * kWorthOfMachineTime /
                     static_cast<double>(schedule_.resources.size());
    }
    suspects_.clear();
    for (const std::uint32_t step : scheduler_.side.violated) {
      for (const VarId variable : schedule_.side.inputs_of(step)) {
        if (const auto input = inputs_.find(variable); input != inputs_.end())
          suspects_.push_back(input->second);
      }
    }
    if (++settled_ % 16 == 0) scheduler_.sort_by_start(current_.list, current_.times);
    places_.resize(schedule_.listed);
    for (std::size_t k = 0; k < current_.list.size(); ++k) places_[current_.list[k]] = k;
    ticks_ += 4 * schedule_.points.size();
    option_cost_ = scheduler_.option_cost();
    flows_.resize(causes_.size());
    for (PointId p = 0; p < flows_.size(); ++p) flows_[p] = schedule_.points[p].weight;
    const auto pass_on = [&](PointId p) {
      if (causes_[p] != kNone) flows_[causes_[p]] += flows_[p];
    };
    for (auto p = static_cast<PointId>(flows_.size()); p-- > schedule_.listed;) pass_on(p);
    std::for_each(current_.list.rbegin(), current_.list.rend(), pass_on);
  }

  /// Estimates the rise in cost from the delays on the old critical paths, and stops once that is
  /// clearly above the limit, or the delays have died out. Most moves are bad, and this shows soon
  /// after them.
  double estimate_rise(double limit) {
    auto first = static_cast<std::size_t>(
        std::mismatch(list_.begin(), list_.end(), current_.list.begin()).first - list_.begin());
    auto end = static_cast<std::size_t>(
        list_.rend() - std::mismatch(list_.rbegin(), list_.rend(), current_.list.rbegin()).first);
    for (const ChoiceId choice : changed_) {
      for (const PointId p : scheduler_.dependents_of(choice)) {
        if (p >= schedule_.listed) continue;
        first = std::min(first, places_[p]);
        end = std::max(end, places_[p] + 1);
      }
    }
    scheduler_.resume(current_, first);
    const auto delay = [&](PointId p) {
      return p == kNone ? 0 : static_cast<double>(scheduler_.times()[p] - current_.times[p]);
    };
    double rise = scheduler_.option_cost() - option_cost_;
    for (; first < list_.size(); first = end) {
      end = std::min(end + schedule_.resources.size(), list_.size());
      const auto stretch = std::span(list_).subspan(first, end - first);
      for (const PointId p : stretch) scheduler_.place(p, scheduler_.earliest(p, kVoid));
      bool is_delayed = false;
      for (const PointId p : stretch) {
        rise += flows_[p] * (delay(p) - delay(causes_[p]));
        is_delayed = is_delayed || delay(p) > 0;
      }
      if (rise > limit + 0.3 * scale_ || !is_delayed) break;
    }
    return rise;
  }

  PointId pick_task() {
    const auto any = static_cast<PointId>(random_.below(schedule_.listed));
    PointId point = targets_.empty() ? any : targets_[random_.below(targets_.size())];
    if (!suspects_.empty() && random_.below(3) == 0) {
      const Schedule::Input& input = *suspects_[random_.below(suspects_.size())];
      const ChoiceId choice = input.offset.choices[0];
      point = input.point != kNone ? input.point
              : choice != kNone    ? scheduler_.dependents_of(choice)[0]
                                   : any;
      if (point < schedule_.listed && random_.below(2) == 0) return point;
    } else if (random_.real() < 0.25) {
      return any;
    }
    path_.clear();
    for (; point < causes_.size(); point = causes_[point]) {
      if (point < schedule_.listed) path_.push_back(point);
    }
    ticks_ += 3 * path_.size();
    return path_.empty() ? any : path_[random_.below(path_.size())];
  }

  // The task takes along its predecessors or its successors, as far as they are in the way.
  void shift(PointId task, std::size_t place) {
    const auto from =
        static_cast<std::size_t>(std::find(list_.begin(), list_.end(), task) - list_.begin());
    const std::ptrdiff_t direction = place > from ? 1 : -1;
    const auto is_dragged = [&](PointId other) { return is_dragged_[other] != 0; };
    const auto follows_dragged = [&](const ListScheduler::Link& link) {
      return is_dragged(link.other);
    };
    dragged_.clear();
    std::size_t free = from;
    for (std::size_t k = from; k != place + direction; k += direction) {
      const PointId own = list_[k];
      const auto links = scheduler_.links_into(own);
      if (own == task || (direction > 0 ? std::any_of(links.begin(), links.end(), follows_dragged)
                                        : std::any_of(successors_[own].begin(),
                                                      successors_[own].end(), is_dragged))) {
        is_dragged_[own] = 1;
        dragged_.push_back(own);
      } else {
        list_[std::exchange(free, free + direction)] = own;
      }
      ticks_ += 5;
    }
    for (const PointId own : dragged_) {
      is_dragged_[own] = 0;
      list_[std::exchange(free, free + direction)] = own;
    }
  }

  /// Returns the place of a task nearby in the list that needs a resource of this one.
  std::size_t rival_of(PointId task, std::ptrdiff_t direction) {
    const auto loads = scheduler_.loads_of(task);
    std::size_t place = places_[task];
    if (loads.empty()) return place;
    const ListScheduler::Load& wanted = loads[random_.below(loads.size())];
    const auto competes = [&](const ListScheduler::Load& load) {
      return load.on == wanted.on && load.resource == wanted.resource;
    };
    std::size_t rivals = 1;
    while (random_.real() < 0.6) ++rivals;
    for (std::size_t k = place + direction; k < list_.size() && rivals != 0; k += direction) {
      const auto others = scheduler_.loads_of(list_[k]);
      ticks_ += 3;
      if (std::none_of(others.begin(), others.end(), competes)) continue;
      place = k;
      --rivals;
    }
    return place;
  }

  // All tasks that precedences connect move in time together, or two such jobs change places.
  void shift_job(PointId task) {
    const PointId other = list_[rival_of(task, random_.below(4) == 0 ? 1 : -1)];
    if (jobs_[other] == jobs_[task]) return shift(task, places_[other]);
    const Int lead = current_.times[task] - current_.times[other];
    const Int distance =
        lead + (lead > 0 ? 1 : -1) * static_cast<Int>(random_.below(2 * scheduler_.mean_length()));
    const bool swaps = random_.below(2) == 0;
    shifted_ = current_.times;
    for (PointId p = 0; p < schedule_.listed; ++p) {
      if (jobs_[p] == jobs_[task]) shifted_[p] -= distance;
      if (jobs_[p] == jobs_[other] && swaps) shifted_[p] += distance;
    }
    scheduler_.sort_by_start(list_, shifted_);
  }

  bool change_option(ChoiceId choice) {
    Option option = random_option(choice);
    if (option == scheduler_.options()[choice]) option = random_option(choice);
    if (option == scheduler_.options()[choice]) return false;
    changed_.push_back(choice);
    scheduler_.set_option(choice, option);
    return true;
  }

  void change_mode(PointId task) {
    const std::span<const ChoiceId> own = scheduler_.choices_of(task);
    const auto choice = own.empty() || random_.below(20) == 0
                            ? static_cast<ChoiceId>(random_.below(schedule_.choices.size()))
                            : own[random_.below(own.size())];
    if (!change_option(choice)) return;
    const std::size_t rival = rival_of(task, random_.below(2) == 0 ? 1 : -1);
    const std::span<const ChoiceId> others = scheduler_.choices_of(list_[rival]);
    const double draw = random_.real();
    // A task on the new machine may make room by going elsewhere.
    if (draw < 0.25 && !others.empty()) change_option(others[random_.below(others.size())]);
    if (draw > 0.6) shift(task, rival);
  }

  void make_move() {
    const PointId task = pick_task();
    const double draw = random_.real();
    if (!schedule_.choices.empty() &&
        draw < (scheduler_.choices_of(task).empty() ? 0.05 : kShareOfModeChanges))
      return change_mode(task);
    if (draw > 1 - kShareOfJobShifts) return shift_job(task);
    const PointId blocker = causes_[task];
    if (blocker != kNone && random_.below(3) == 0) return shift(blocker, rival_of(blocker, 1));
    shift(task, rival_of(task, random_.below(3) == 0 ? 1 : -1));
  }

  void try_move(double temperature) {
    list_ = current_.list;
    changed_.clear();
    make_move();
    ticks_ += 50 + list_.size() / 4;
    if (changed_.empty() && list_ == current_.list) return;
    const double limit = -temperature * std::log(1 - random_.real());
    const bool can_estimate =
        !scheduler_.has_profiles() && !schedule_.side.has_cost() && current_.score.violation == 0;
    Score score{0, current_.score.cost + (can_estimate ? estimate_rise(limit) : 0)};
    const bool is_hopeless = score.cost > current_.score.cost + limit;
    if (!is_hopeless) score = scheduler_.schedule(list_);
    ticks_ += scheduler_.take_ticks();
    // The scale follows the median rise in cost.
    if (const double rise = score.cost - current_.score.cost; rise > 0) {
      const double pace = 1 + std::max(0.002, 1 / static_cast<double>(++rises_));
      scale_ = rises_ == 1 ? rise : rise > scale_ ? scale_ * pace : scale_ / pace;
      penalty_.rescale(scale_);
    }
    penalty_.note(current_.score.violation == 0);
    const double waste = busy_price_ * static_cast<double>(scheduler_.busy_time() - busy_time_);
    if (is_hopeless || penalty_.of(score) + waste > penalty_.of(current_.score) + limit) {
      for (const ChoiceId choice : changed_)
        scheduler_.set_option(choice, current_.options[choice]);
      return;
    }
    current_.list.swap(list_);
    current_.score = score;
    current_.times = scheduler_.times();
    for (const ChoiceId choice : changed_) current_.options[choice] = scheduler_.options()[choice];
    offer(current_);
    settle();
  }

  Cooling cooling_;
  double heat_ = 1;
  Penalty penalty_;
  double scale_ = 1;
  std::uint64_t rises_ = 0;
  std::vector<PointId> jobs_;  // by point: one that stands for all that are connected to it
  std::unordered_map<VarId, const Schedule::Input*> inputs_;

  std::optional<JobRanking> ranking_;
  double share_of_ranking_ = 0.3;  // of a run; it shrinks unless ranking finds the best plans
  bool has_ranking_led_ = false;
  std::uint64_t dispatches_ = 0;
  Plan dispatched_;
  double first_dispatched_ = 0;
  bool has_new_ranking_ = false;

  Plan current_;
  Int busy_time_ = 0;
  double busy_price_ = 0;
  bool is_displaced_ = false;
  std::uint64_t settled_ = 0;
  std::vector<std::size_t> places_;
  std::vector<PointId> causes_;
  std::vector<double> flows_;  // by point: the weight of the costs that it holds back
  double option_cost_ = 0;
  std::vector<PointId> targets_;
  std::vector<const Schedule::Input*> suspects_;

  // These hold the move that is being tried.
  std::vector<PointId> list_;
  std::vector<ChoiceId> changed_;
  std::vector<PointId> path_;
  std::vector<PointId> dragged_;
  std::vector<std::uint8_t> is_dragged_;
  std::vector<Int> shifted_;
};

}  // namespace

std::unique_ptr<Metaheuristic> make_list_annealing(const Schedule& schedule, std::uint64_t seed) {
  // The evolutions are better at a makespan, unless side constraints get in their way.
  if (schedule.side.empty() && minimises_makespan(schedule) &&
      (TabuSearch::covers(schedule) || ListScheduler(schedule, false).has_profiles())) {
    return nullptr;
  }
  return std::make_unique<ListAnnealing>(schedule, seed);
}

}  // namespace tauten::core::local_search

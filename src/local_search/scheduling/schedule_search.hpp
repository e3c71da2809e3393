// This is what the metaheuristics on schedules share: the greedy start, and the best plan so far.
#pragma once

#include "local_search/scheduling/list_scheduler.hpp"
#include "util/random.hpp"

namespace tauten::core::local_search {

/// These are the parameters of the greedy start.
struct DispatchRule {
  /// If there are handicaps, each point counts as starting so much later.
  std::vector<Int> handicaps;

  /// Lengths and set-ups count extra, since they also hold up the tasks that come later.
  double length_weight = 1;  // in the choice of an option
  double setup_weight = 0;   // in the choice of a task
  double option_setup_weight = 0;
};

class ScheduleSearch : public Metaheuristic {
 public:
  /// The schedule must outlive it.
  ScheduleSearch(const Schedule& schedule, std::uint64_t seed);

  void adopt(const ValueOf& value_of) final;
  void follow(const std::function<std::optional<Int>(VarId)>& hint) override;
  [[nodiscard]] Proposal proposal() const final;
  void forgive() final;

 protected:
  /// Dispatches the task that can start first, and of those the one with the least slack. Each
  /// takes the option that ends it soonest. With noise, from 0 to 1, the plans vary.
  Plan greedy(double noise, const DispatchRule& rule = {});

  /// Returns for each point the longest path from it to a cost, or past a deadline.
  [[nodiscard]] std::vector<double> urgencies(double noise);

  /// Fills in the times and the score, and keeps the plan if it is the best.
  void evaluate(Plan& plan);
  void offer(const Plan& plan);

  /// Another search has found this plan, which is better than all of this one's.
  virtual void take_up(const Plan& plan) = 0;

  /// The scores of the plans that were kept no longer hold.
  virtual void start_afresh() = 0;

  [[nodiscard]] Option random_option(ChoiceId choice);

  const Schedule& schedule_;
  ListScheduler scheduler_;
  Buckets<PointId> successors_;  // among the listed points
  Random random_;
  Plan best_;

 private:
  Int choose_options(PointId point, Int floor, const std::vector<bool>& settled, double noise,
                     const DispatchRule& rule);
};

/// Says whether the cost is one latest end, or there is none and only deadlines count.
bool minimises_makespan(const Schedule& schedule);

/// Each returns null if it does not suit the schedule.
std::unique_ptr<Metaheuristic> make_tabu_evolution(const Schedule& schedule, std::uint64_t seed);
std::unique_ptr<Metaheuristic> make_list_evolution(const Schedule& schedule, std::uint64_t seed);
std::unique_ptr<Metaheuristic> make_list_annealing(const Schedule& schedule, std::uint64_t seed);

}  // namespace tauten::core::local_search

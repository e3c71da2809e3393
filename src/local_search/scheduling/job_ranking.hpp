// A job is a set of tasks that precedences connect. A ranking of the jobs gives a dispatch rule.
#pragma once

#include "local_search/scheduling/schedule_search.hpp"

namespace tauten::core::local_search {

/// Returns for each listed point one that stands for its job.
std::vector<PointId> jobs_of(const Schedule& schedule);

class JobRanking {
 public:
  /// Ranks the jobs by weight over work and slack, as the rule of apparent tardiness cost does.
  JobRanking(const Schedule& schedule, const ListScheduler& scheduler,
             std::span<const PointId> jobs, std::span<const double> urgencies);

  [[nodiscard]] std::size_t size() const { return order_.size(); }

  /// Returns a ranking with one job in another place, or with one parameter changed.
  [[nodiscard]] JobRanking neighbour(Random& random, bool keep_order) const;

  [[nodiscard]] DispatchRule rule(std::span<const PointId> jobs, Int mean_length) const;

 private:
  std::vector<PointId> order_;

  /// These are the handicap of the last job in mean lengths, and the three weights of the rule.
  std::array<double, 4> parameters_{2, 1.5, 0.7, 1.8};
};

}  // namespace tauten::core::local_search

#include "local_search/scheduling/job_ranking.hpp"

#include "util/graph/disjoint_sets.hpp"

namespace tauten::core::local_search {

std::vector<PointId> jobs_of(const Schedule& schedule) {
  DisjointSets sets(schedule.listed);
  for (const Schedule::Arc& arc : schedule.arcs) {
    if (arc.to < schedule.listed) sets.unite(arc.to, arc.from);
  }
  std::vector<PointId> jobs(schedule.listed);
  for (PointId p = 0; p < schedule.listed; ++p) jobs[p] = sets.find(p);
  return jobs;
}

JobRanking::JobRanking(const Schedule& schedule, const ListScheduler& scheduler,
                       std::span<const PointId> jobs, std::span<const double> urgencies) {
  std::vector<double> weights(schedule.points.size());
  for (auto p = static_cast<PointId>(weights.size()); p-- > 0;) {
    weights[p] = std::max(weights[p], schedule.points[p].weight);
    for (const ListScheduler::Link& link : scheduler.links_into(p))
      weights[link.other] = std::max(weights[link.other], weights[p]);
  }
  std::vector<double> work(schedule.listed, 1);
  std::vector<double> slack(schedule.listed, std::numeric_limits<double>::max());
  for (PointId p = 0; p < schedule.listed; ++p) {
    for (const ListScheduler::Load& load : scheduler.loads_of(p))
      work[jobs[p]] += static_cast<double>(load.length);
    slack[jobs[p]] = std::clamp(-urgencies[p], 0.0, slack[jobs[p]]);
    weights[jobs[p]] = std::max(weights[jobs[p]], weights[p]);
    if (jobs[p] == p) order_.push_back(p);
  }
  const auto merit = [&](PointId job) { return weights[job] / (work[job] + slack[job] / 4); };
  std::stable_sort(order_.begin(), order_.end(),
                   [&](PointId a, PointId b) { return merit(a) > merit(b); });
}

JobRanking JobRanking::neighbour(Random& random, bool keep_order) const {
  JobRanking other = *this;
  if (keep_order || random.below(4) == 0) {
    double& parameter = other.parameters_[random.below(parameters_.size())];
    parameter = std::clamp(parameter * std::exp(1.5 * (random.real() - 0.5)), 0.05, 50.0);
    return other;
  }
  const auto from = static_cast<std::ptrdiff_t>(random.below(size()));
  const auto reach = static_cast<std::ptrdiff_t>(1 + random.below(1 + random.below(size())));
  const std::ptrdiff_t to = std::clamp<std::ptrdiff_t>(
      from + (random.below(2) == 0 ? reach : -reach), 0, std::ssize(order_) - 1);
  other.order_.erase(other.order_.begin() + from);
  other.order_.insert(other.order_.begin() + to, order_[from]);
  return other;
}

DispatchRule JobRanking::rule(std::span<const PointId> jobs, Int mean_length) const {
  DispatchRule made{std::vector<Int>(jobs.size()), parameters_[1], parameters_[2], parameters_[3]};
  const double unit =
      parameters_[0] * static_cast<double>(mean_length) / static_cast<double>(size());
  for (std::size_t rank = 0; rank < size(); ++rank)
    made.handicaps[order_[rank]] = static_cast<Int>(unit * static_cast<double>(rank));
  for (PointId p = 0; p < jobs.size(); ++p) made.handicaps[p] = made.handicaps[jobs[p]];
  return made;
}

}  // namespace tauten::core::local_search

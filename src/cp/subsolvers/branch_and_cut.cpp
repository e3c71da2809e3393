// This is branch and cut on the edges of a routing whose costs are the same both ways. The engine's
// relaxation has two arcs for each edge, and would prove everything once for each direction. This
// search bounds the objective. With side constraints its optimum need not be a solution, so a tour
// that it finds is only a proposal.
#include <cmath>

#include "cp/subsolvers/hand_over.hpp"
#include "presolve/structure/edge_relaxation.hpp"
#include "presolve/structure/structure.hpp"
#include "presolve/structure/taken_arcs.hpp"

namespace tauten::core {
namespace {

class BranchAndCut final : public SubSolver {
 public:
  BranchAndCut(SubSolverContext& on, structure::EdgeRelaxation problem)
      : routing_(*on.structure().routing),
        hand_over_(on),
        context_(on.search),
        store_(on.search.engine.store()),
        problem_(std::move(problem)) {}

  SearchStatus advance(const Slice& slice) override {
    if (is_finished_) return SearchStatus::out_of_budget;
    if (!lp_) build();
    const Int cutoff = saturate(context_.cutoff() - problem_.constant);
    // A much better incumbent rules out many more edges at the root.
    if (!path_.empty() && 4 * (Wide{root_cutoff_} - cutoff) > Wide{root_cutoff_} - bound_)
      return_to_root();
    cutoff_ = std::min(cutoff_, cutoff);
    const Ticks end = work() + kPace * (kMillisecond / 4 + slice.elapsed / 30);
    while (!is_finished_ && work() < end && !store_.stop_requested()) work_on_node(end);
    store_.charge((work() - std::exchange(charged_, work())) / kPace);
    bound_ = is_finished_ ? cutoff_ + 1 : std::min(bound_, cutoff_ + 1);
    if (bound_ > -kMaxValue)
      context_.engine.require(context_.objective[0] >= saturate(bound_ + problem_.constant));
    slice.reward = is_finished_ ? 0 : promise();
    return tour_.empty() ? SearchStatus::out_of_budget : propose();
  }

 private:
  /// The simplex counts about a tick a nanosecond, and the engine several times fewer.
  static constexpr Ticks kPace = 6;

  struct Branch {
    std::uint32_t column;
    Range other;  // the bounds of the second branch; empty once that is taken
    std::size_t trail;
  };

  [[nodiscard]] Ticks work() const { return earlier_work_ + lp_->work(); }
  [[nodiscard]] bool is_one_tour() const { return problem_.vehicles == 1; }

  /// The search is worth more, the fewer edges' worth of cost its gap is.
  [[nodiscard]] double promise() const {
    if (!has_branched_) return is_one_tour() ? 2 : 0.3;
    const double edge = std::abs(static_cast<double>(cutoff_)) / problem_.graph.nodes;
    const double gap = static_cast<double>(cutoff_ - bound_) / std::max(edge, 1.0);
    return std::min(3.0, (is_one_tour() ? 8 : 1) / (0.1 + gap * gap));
  }

  /// Keeps the solution of the LP, which is integral, if it is one tour.
  void note_tour() {
    std::vector<std::vector<std::uint32_t>> neighbours(problem_.graph.nodes);
    for (std::uint32_t j = 0; j < lp_->column_count(); ++j) {
      if (lp_->value(j) < 0.5) continue;
      const auto [a, b] = problem_.graph.edges[j];
      neighbours[a].push_back(b);
      neighbours[b].push_back(a);
    }
    tour_ = {problem_.nodes[0]};
    for (std::uint32_t at = 0, last = 0; neighbours[at].size() == 2;) {
      last = std::exchange(at, neighbours[at][neighbours[at][0] == last ? 1 : 0]);
      tour_.push_back(problem_.nodes[at]);
      if (at == 0) break;
    }
    if (tour_.size() != routing_.nodes + 1) tour_.clear();
  }

  // A side constraint may care which way round the tour runs.
  SearchStatus propose() {
    std::vector<structure::Node> tour = std::exchange(tour_, {});
    for (int way = 0; way < 2; ++way, std::reverse(tour.begin(), tour.end())) {
      structure::TakenArcs arcs;
      arcs.clear(routing_.nodes);
      arcs.add(tour);
      context_.engine.backtrack(0);
      hand_over_.set(arcs.facts(routing_));
      const SearchStatus status = hand_over_.complete();
      if (status == SearchStatus::solution || status == SearchStatus::stopped) return status;
    }
    return SearchStatus::out_of_budget;
  }

  void make_lp(std::vector<Range> bounds) {
    std::vector<ColumnTerm<Int>> objective;
    for (std::uint32_t j = 0; j < bounds.size(); ++j) objective.push_back({j, problem_.costs[j]});
    if (lp_) earlier_work_ += lp_->work();
    lp_.emplace(std::move(bounds), std::move(objective));
    gains_.assign(lp_->column_count(), {});
  }

  void build() {
    std::vector<Range> bounds;
    std::vector<ExactRow> degrees(problem_.graph.nodes, {{}, 2, 2});
    degrees[0].upper = 2 * problem_.vehicles;
    for (const auto& [a, b] : problem_.graph.edges) {
      for (const std::uint32_t node : {a, b})
        degrees[node].terms.push_back({static_cast<std::uint32_t>(bounds.size()), 1});
      bounds.push_back({0, a == 0 && !is_one_tour() ? 2 : 1});
    }
    make_lp(std::move(bounds));
    for (ExactRow& row : degrees) lp_->add_row(std::move(row));
  }

  // Each pivot takes time for every column, so those that are fixed at 0 are taken out.
  void drop_unused_edges() {
    std::vector<std::uint32_t> numbers(lp_->column_count(), structure::kNone);
    std::vector<Range> bounds;
    for (std::uint32_t j = 0; j < numbers.size(); ++j) {
      if (lp_->bounds(j).max == 0) continue;
      numbers[j] = static_cast<std::uint32_t>(bounds.size());
      problem_.graph.edges[bounds.size()] = problem_.graph.edges[j];
      problem_.costs[bounds.size()] = problem_.costs[j];
      bounds.push_back(lp_->bounds(j));
    }
    problem_.graph.edges.resize(bounds.size());
    const std::vector<LinearRelaxation::Row> rows = lp_->pool();
    make_lp(std::move(bounds));
    for (const LinearRelaxation::Row& old : rows) {
      ExactRow row = old.exact();
      for (auto& term : row.terms) term.column = numbers[term.column];
      std::erase_if(row.terms, [](const auto& term) { return term.column == structure::kNone; });
      if (!old.is_cut || !old.active) {
        lp_->add_row(std::move(row));
      } else if (auto cut = normal_form(std::move(row), lp_->root_bounds())) {
        lp_->add_cut(std::move(*cut));
      }
    }
  }

  void narrow(std::uint32_t column, Range bounds) {
    const double value = lp_->value(column);
    is_stale_ = is_stale_ || value < static_cast<double>(bounds.min) - 1e-6 ||
                value > static_cast<double>(bounds.max) + 1e-6;
    if (!path_.empty()) trail_.emplace_back(column, lp_->bounds(column));
    lp_->set_bounds(column, bounds);
  }

  void undo(std::size_t size) {
    for (; trail_.size() > size; trail_.pop_back())
      lp_->set_bounds(trail_.back().first, trail_.back().second);
  }

  void return_to_root() {
    undo(0);
    path_.clear();
    rounds_ = 0;
  }

  void close_node() {
    while (!path_.empty() && path_.back().other.min > path_.back().other.max) path_.pop_back();
    is_finished_ = path_.empty();
    if (is_finished_) return;
    undo(path_.back().trail);
    narrow(path_.back().column, std::exchange(path_.back().other, {}));
    rounds_ = 0;
  }

  /// Returns false if the certificate shows that the node has nothing within the cutoff.
  bool apply(const Certificate& certificate) {
    const Wide least = lp_->least_value(certificate);
    if (certificate.scale == 0) return least <= 0;
    const Wide slack = certificate.scale * cutoff_ - least;
    if (slack < 0) return false;
    if (path_.empty()) bound_ = std::max(bound_, saturate(ceil_div(least, certificate.scale)));
    for (const auto& [column, weight] : certificate.terms) {
      const Range bounds = lp_->bounds(column);
      if (magnitude(weight) * (bounds.max - bounds.min) <= slack) continue;
      const auto room = static_cast<Int>(slack / magnitude(weight));
      narrow(column, weight > 0 ? Range{bounds.min, bounds.min + room}
                                : Range{bounds.max - room, bounds.max});
    }
    return true;
  }

  bool add_cuts(bool is_integral) {
    const double objective = lp_->simplex().objective();
    const double gain = objective - std::exchange(last_objective_, objective);
    const double gap = static_cast<double>(cutoff_) - objective;
    stalls_ = rounds_++ == 0 || gain > (path_.empty() ? 0.002 : 0.03) * gap ? 0 : stalls_ + 1;
    if (!is_integral && stalls_ >= (path_.empty() ? 8 : 1)) return false;
    CutRound round(*lp_, 5 * kMillisecond, store_.stop_token());
    separate_capacity_cuts(round, problem_.graph);
    round.begin_separator();
    if (is_one_tour()) separate_blossoms(round, problem_.graph);
    std::size_t added = round.add_best(100);
    if (added == 0 && !is_integral && path_.empty() && lp_->column_count() < 5000) {
      round.begin_separator();
      separate_zero_half(round);
      added = round.add_best(30);
    }
    context_.statistics.cuts += added;
    return added != 0;
  }

  void work_on_node(Ticks end) {
    if (lp_->is_infeasible()) return return_to_root(), close_node();
    LpLimits limits{std::max(end - work(), 2 * kMillisecond), static_cast<double>(cutoff_) + 0.1,
                    store_.stop_token()};
    LpStatus status = LpStatus::cut_off;
    // The simplex has perturbed costs, so it may pass the cutoff where the certificate does not.
    for (; status == LpStatus::cut_off; limits.cutoff = LpLimits().cutoff) {
      status = lp_->solve(limits, true);
      is_stale_ = status == LpStatus::unfinished;
      if (!apply(lp_->certificate(status))) return close_node();
    }
    if (is_stale_) return;
    if (path_.empty() && shrink_root()) return;
    std::vector<std::pair<double, std::uint32_t>> fractional;
    std::optional<std::uint32_t> unfixed;
    Wide cost = 0;
    for (std::uint32_t j = 0; j < lp_->column_count(); ++j) {
      const double nearest = std::nearbyint(lp_->value(j));
      cost += Wide{problem_.costs[j]} * static_cast<Int>(nearest);
      if (lp_->bounds(j).min == lp_->bounds(j).max) continue;
      if (!unfixed || nearest != 0) unfixed = j;
      if (const double distance = std::abs(lp_->value(j) - nearest); distance > 1e-4)
        fractional.emplace_back(-distance, j);
    }
    if (status == LpStatus::optimal && add_cuts(fractional.empty())) return;
    if (path_.empty()) lp_->forget_inactive_cuts();
    const bool has_routes = fractional.empty() && status == LpStatus::optimal && cost <= cutoff_;
    if (has_routes && is_one_tour()) note_tour();
    if (has_routes || !unfixed) {
      // Lowering the cutoff is always safe, since the bound never passes it by more than 1.
      cutoff_ = std::min(cutoff_, saturate(cost)) - 1;
      return;
    }
    if (fractional.empty()) fractional.emplace_back(0, *unfixed);
    branch(std::move(fractional));
  }

  /// Takes out the edges that the root has ruled out. Returns true if it must be solved again.
  bool shrink_root() {
    root_cutoff_ = cutoff_;
    const std::size_t live = lp_->live_columns().size();
    lp_->adopt_bounds_as_root();
    const std::span<const Range> bounds = lp_->root_bounds();
    const bool has_many_unused =
        3 * std::count(bounds.begin(), bounds.end(), Range{0, 0}) > std::ssize(bounds);
    if (has_many_unused) drop_unused_edges();
    return has_many_unused || lp_->live_columns().size() != live;
  }

  // This is strong branching among the columns that are most fractional or have done well before.
  void branch(std::vector<std::pair<double, std::uint32_t>> candidates) {
    constexpr std::size_t kMostCandidates = 6;
    constexpr std::size_t kPivots = 15;
    for (auto& [rank, j] : candidates) rank *= gains_[j].value_or(best_gain_);
    std::sort(candidates.begin(), candidates.end());
    candidates.resize(
        std::min(candidates.size(), path_.size() < 4 ? 3 * kMostCandidates : kMostCandidates));
    const double objective = lp_->simplex().objective();
    const auto cutoff = static_cast<double>(cutoff_);
    double best = -1;
    std::array<Range, 2> halves;
    std::uint32_t chosen = 0;
    for (const auto& candidate : candidates) {
      const std::uint32_t j = candidate.second;
      const Range bounds = lp_->bounds(j);
      const Int floor = std::clamp(static_cast<Int>(lp_->value(j)), bounds.min, bounds.max - 1);
      const std::array<Range, 2> own{{{floor + 1, bounds.max}, {bounds.min, floor}}};
      double product = 1;
      for (const Range half : own) {
        const double reached = lp_->simplex().probe(j, static_cast<double>(half.min),
                                                    static_cast<double>(half.max), kPivots, cutoff);
        product *= std::max(std::min(reached, cutoff + 1) - objective, 1e-3);
      }
      gains_[j] = std::sqrt(product);
      if (product > best) std::tie(best, halves, chosen) = std::tuple(product, own, j);
    }
    best_gain_ = std::sqrt(best);
    path_.push_back({chosen, halves[1], trail_.size()});
    narrow(chosen, halves[0]);
    rounds_ = 0;
    has_branched_ = true;
    if (++nodes_ % 10 == 0) lp_->deactivate(10);
    if (nodes_ % 200 == 0) lp_->forget_inactive_cuts();
  }

  const structure::Routing& routing_;
  HandOver hand_over_;
  SearchContext& context_;
  Store& store_;
  structure::EdgeRelaxation problem_;
  std::optional<LinearRelaxation> lp_;

  /// Only costs up to the cutoff are looked for. None is below the bound, unless it is above that.
  Int cutoff_ = Int{1} << 55;
  Int bound_ = -kMaxValue;
  Int root_cutoff_ = 0;
  std::vector<Branch> path_;
  std::vector<std::pair<std::uint32_t, Range>> trail_;
  std::vector<structure::Node> tour_;  // the best of this slice
  bool is_finished_ = false;
  bool has_branched_ = false;
  bool is_stale_ = false;  // the values of the LP are not its solution

  std::vector<std::optional<double>> gains_;
  double best_gain_ = 1;
  double last_objective_ = 0;
  int rounds_ = 0;  // of cuts, at this node
  int stalls_ = 0;
  std::uint64_t nodes_ = 0;
  Ticks earlier_work_ = 0;
  Ticks charged_ = 0;
};

}  // namespace

std::unique_ptr<SubSolver> make_branch_and_cut(SubSolverContext& on) {
  const structure::Routing* routing = on.structure().routing.get();
  auto problem = routing != nullptr ? structure::relax_to_edges(*routing) : std::nullopt;
  return problem ? std::make_unique<BranchAndCut>(on, std::move(*problem)) : nullptr;
}

}  // namespace tauten::core

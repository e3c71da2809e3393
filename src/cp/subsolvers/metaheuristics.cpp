// These sub-solvers run the metaheuristics for schedules and routes.
#include "cp/subsolvers/earliest_start.hpp"
#include "cp/subsolvers/hand_over.hpp"
#include "local_search/routing/route_search.hpp"
#include "local_search/scheduling/schedule_search.hpp"
#include "presolve/structure/structure.hpp"

namespace tauten::core {
namespace {

using local_search::Metaheuristic;
using local_search::Score;

class MetaheuristicSubSolver final : public SubSolver {
 public:
  MetaheuristicSubSolver(SubSolverContext& on, std::unique_ptr<Metaheuristic> search,
                         const structure::SideConstraints& side, std::size_t size)
      : on_(on),
        context_(on.search),
        search_(std::move(search)),
        knows_cost_(side.has_whole_cost() && context_.objective.size() == 1),
        size_(size),
        hand_over_(on),
        trial_(std::min(250 * kMicrosecond * size, 100 * kMillisecond)),
        next_try_(size < kLarge ? 20 * kMillisecond : 0) {}

  SearchStatus advance(const Slice& slice) override {
    const Ticks start = search_->ticks();
    if (has_new_incumbent()) {
      const Score before = search_->best_score();
      search_->adopt([this](VarId variable) { return incumbent_value(context_, variable); });
      if (search_->best_score() < before) {
        proposed_ = search_->best_score();
        trust_ *= trust_ > 0.5 ? 0.8 : 1;
      }
    }
    // Handing over can take as long as many steps, and must not be most of the work.
    const Ticks length =
        slice.number == 1
            ? 1
            : 200 * kMicrosecond + kPace * (slice.elapsed / 40 + 2 * hand_over_ticks_);
    Store& store = context_.engine.store();
    const double violation = search_->best_score().violation;
    do {
      search_->step();
    } while (search_->ticks() - start < length && !store.stop_requested() && !is_good_enough());
    if (slice.number == 1 && !context_.options.hint.empty()) follow_hint();
    store.charge((search_->ticks() - start) / kPace);
    if (search_->best_score().violation < violation) last_success_ = search_->ticks();
    const Ticks before = context_.engine.ticks();
    const SearchStatus status = is_worth_proposing() ? propose() : SearchStatus::out_of_budget;
    if (context_.engine.ticks() != before) hand_over_ticks_ = context_.engine.ticks() - before;
    if (status == SearchStatus::solution) {
      last_success_ = search_->ticks();
      trust_ = std::min(1.0, trust_ + 0.4);
    }
    slice.reward = std::max(std::min(slice.reward, 1.0), promise());
    return status;
  }

 private:
  /// These searches count about a tick a nanosecond, and the engine several times fewer.
  static constexpr Ticks kPace = 4;

  /// With so many tasks or nodes, the engine may take long to find any solution by itself.
  static constexpr std::size_t kLarge = 200;

  void follow_hint() {
    std::vector<std::optional<Int>> values(context_.model.variables.size());
    for (const Fact& fact : context_.hint()) values[fact.variable] = fact.value;
    search_->follow([&](VarId variable) { return values[variable]; });
    trust_ = 1;
  }

  bool has_new_incumbent() {
    if (context_.objective.empty() || context_.best.empty()) return false;
    const Int cost = context_.best.value(context_.objective[0]);
    const bool is_own = proposed_.violation == 0 && proposed_.cost == static_cast<double>(cost);
    return std::exchange(incumbent_cost_, cost) != cost && !is_own;
  }

  /// Says whether the best solution would end the search, or be its first.
  [[nodiscard]] bool is_good_enough() const {
    const Score score = search_->best_score();
    if (score.violation != 0 || !(score < proposed_)) return false;
    return context_.best.empty() ||
           (knows_cost_ && score.cost <= static_cast<double>(context_.objective[0].min()));
  }

  // One that seems to violate something is worth a try now and then, since the engine may mend it.
  bool is_worth_proposing() {
    const Score score = search_->best_score();
    if (!(score < proposed_)) return false;
    if (knows_cost_ && !context_.best.empty() &&
        score.cost >= static_cast<double>(incumbent_cost_.value_or(kMaxValue)))
      return false;
    if (score.violation == 0 && rejections_ == 0) return true;
    if (search_->ticks() < next_try_) return false;
    next_try_ = search_->ticks() + search_->ticks() / 8;
    return true;
  }

  SearchStatus propose() {
    proposed_ = search_->best_score();
    const local_search::Proposal proposal = search_->proposal();
    std::vector<Fact> facts = proposal.choices;
    facts.insert(facts.end(), proposal.starts.begin(), proposal.starts.end());
    on_.h.value_selector.follow(false, false);
    hand_over_.set(facts);
    SearchStatus status = hand_over_.complete();
    if (status == SearchStatus::solution && proposed_.violation != 0) {
      search_->forgive();
      proposed_ = search_->best_score();
    }
    if (status != SearchStatus::solution && status != SearchStatus::stopped) {
      context_.engine.backtrack(0);
      IntVars starts;
      for (const Fact& start : proposal.starts) {
        if (!context_.mapping.current(start.variable).is_literal())
          starts.push_back(context_.mapping.integer(start.variable));
      }
      in_order_.set(std::move(starts));
      hand_over_.set(proposal.choices);
      status = hand_over_.repair(&in_order_);
    }
    rejections_ = status == SearchStatus::solution ? 0 : rejections_ + 1;
    if (rejections_ != 0 && proposed_.violation == 0) trust_ *= 0.7;
    return status;
  }

  /// It claims a reward that fades with the time since its last solution, and as others do better.
  [[nodiscard]] double promise() const {
    const auto patience =
        3 * (static_cast<double>(last_success_) + trust_ * static_cast<double>(trial_));
    const double left =
        patience / (patience + static_cast<double>(search_->ticks() - last_success_));
    return 3 * trust_ * left * left * (1 + 6 * hopelessness());
  }

  /// This is 0 while a proof is in sight, and rises to 1 as the bound falls far below the
  /// incumbent.
  [[nodiscard]] double hopelessness() const {
    if (!incumbent_cost_) return 0;
    const auto cost = static_cast<double>(*incumbent_cost_);
    const auto bound = static_cast<double>(context_.objective[0].min());
    const double gap = (cost - bound) / std::max({std::abs(cost), std::abs(bound), 1.0});
    return std::clamp(2 * (gap - 0.3), 0.0, 1.0) *
           std::min(1.0, static_cast<double>(size_) / kLarge);
  }

  SubSolverContext& on_;
  SearchContext& context_;
  const std::unique_ptr<Metaheuristic> search_;
  const bool knows_cost_;
  const std::size_t size_;
  HandOver hand_over_;
  EarliestStartBrancher in_order_;
  const Ticks trial_;  // how long a search that has had success may take for the next
  Ticks next_try_;
  Score proposed_;
  std::optional<Int> incumbent_cost_;
  Ticks hand_over_ticks_ = 0;
  Ticks last_success_ = 0;  // by the ticks of the search, as `next_try_` is
  std::size_t rejections_ = 0;
  double trust_ = 0.2;
};

std::size_t size_of(const structure::Schedule& schedule) {
  return schedule.listed;
}

std::size_t size_of(const structure::Routing& routing) {
  return routing.nodes;
}

template <class Problem>
std::unique_ptr<SubSolver> make_on(SubSolverContext& on,
                                   const std::unique_ptr<const Problem>& problem,
                                   std::unique_ptr<Metaheuristic> (*make)(const Problem&,
                                                                          std::uint64_t)) {
  // The seed is drawn from a copy, so the random choices of the other sub-solvers stay as they are.
  auto search = problem ? make(*problem, Random(on.search.random).next()) : nullptr;
  if (!search) return nullptr;
  return std::make_unique<MetaheuristicSubSolver>(on, std::move(search), problem->side,
                                                  size_of(*problem));
}

}  // namespace

std::unique_ptr<SubSolver> make_tabu_search(SubSolverContext& on) {
  return make_on(on, on.structure().schedule, local_search::make_tabu_evolution);
}

std::unique_ptr<SubSolver> make_genetic_algorithm(SubSolverContext& on) {
  return make_on(on, on.structure().schedule, local_search::make_list_evolution);
}

std::unique_ptr<SubSolver> make_annealing(SubSolverContext& on) {
  return make_on(on, on.structure().schedule, local_search::make_list_annealing);
}

std::unique_ptr<SubSolver> make_or_opt(SubSolverContext& on) {
  return make_on(on, on.structure().routing, local_search::make_or_opt);
}

std::unique_ptr<SubSolver> make_ruin_and_recreate(SubSolverContext& on) {
  return make_on(on, on.structure().routing, local_search::make_ruin_and_recreate);
}

}  // namespace tauten::core

// These sub-solvers run local search on the whole model.
#include <array>

#include "cp/search/restarts.hpp"
#include "cp/subsolvers/hand_over.hpp"
#include "local_search/search.hpp"
#include "local_search/translate.hpp"

namespace tauten::core {
namespace {

class LocalSearch final : public SubSolver {
 public:
  /// Feasibility jump starts afresh each time, and violation-based search from the incumbent.
  enum class Start : std::uint8_t { afresh, incumbent };

  // The seed is drawn from a copy, so the random choices of the other sub-solvers stay as they are.
  LocalSearch(SubSolverContext& on, Start start)
      : on_(on),
        context_(on.search),
        store_(on.search.engine.store()),
        start_(start),
        random_(Random(on.search.random).next() + static_cast<std::uint64_t>(start)) {}

  SearchStatus advance(const Slice& slice) override {
    const Ticks before = context_.engine.ticks();
    if (!search_ && slice.elapsed < delay()) return SearchStatus::out_of_budget;
    if (!search_) set_up();
    const SearchStatus status = search(slice) ? hand_over() : SearchStatus::out_of_budget;
    spent_ += context_.engine.ticks() - before;
    if (status == SearchStatus::solution) last_success_ = spent_;
    slice.reward = std::max(slice.reward, promise());
    return status;
  }

 private:
  /// Setting up takes time in proportion to the model, which a large but easy one should not pay.
  /// Local search seldom wins except on an integer program, so elsewhere it waits longer.
  [[nodiscard]] Ticks delay() const {
    const Ticks size = kMicrosecond * context_.model.constraints.size();
    return on_.lp().is_integer_program() ? size : 6 * size;
  }

  void set_up() {
    constexpr Ticks kTicksToTranslate = 50;
    if (!on_.local_search_problem) {
      const LinearExpr none;
      on_.local_search_problem = std::make_shared<local_search::Problem>(local_search::translate(
          context_.model, context_.objective.empty() ? none : context_.presolved.objective,
          context_.response->stop()));
      store_.charge(kTicksToTranslate *
                    (on_.local_search_problem->size() + context_.model.constraints.size()));
    }
    context_.engine.poll();
    problem_ = on_.local_search_problem.get();
    search_.emplace(*problem_, random_.next());
  }

  // Feasibility jump starts from the values nearest to 0. Later runs draw some of them at random.
  void restart() {
    const double noise = ++runs_ == 1 ? 0 : random_.real() * random_.real();
    Assignment values(problem_->domains.size());
    for (const VarId v : problem_->variables) {
      const IntSet& domain = problem_->domains[v];
      if (start_ == Start::incumbent) {
        values[v] = incumbent_value(context_, v);
      } else if (random_.real() < noise) {
        values[v] = domain.min() + static_cast<Int>(random_.below(domain.max() - domain.min() + 1));
      }
    }
    store_.charge(10 * values.size());
    if (!std::exchange(keeps_settings_, false)) draw_settings();
    search_->restart(values, settings_);
    extend_run();
  }

  // No settings suit all models, so a run that finds nothing is followed by one with others.
  void draw_settings() {
    constexpr std::array kPenalties{0.0, 0.3, 1.0};
    constexpr std::array kDecays{1.0, 1.0, 0.999, 0.95};
    settings_ = {.compound_moves = start_ == Start::incumbent && random_.below(3) != 0,
                 .forced_moves = random_.below(5) != 0,
                 .fixed_penalty = kPenalties[random_.below(kPenalties.size())],
                 .decay = kDecays[random_.below(kDecays.size())]};
  }

  // A fresh start brings something new, so those runs are shorter.
  void extend_run() {
    const Ticks size = kMicrosecond * problem_->size();
    const Ticks unit = start_ == Start::afresh ? 2 * size
                       : is_far_from_proof()   ? 30 * size
                                               : 6 * size;
    run_end_ = search_->ticks() + luby(runs_) * unit;
  }

  /// Runs for one slice, and says whether there is an assignment to hand over.
  bool search(const Slice& slice) {
    const Ticks start = search_->ticks();
    if (start >= run_end_) restart();
    if (!context_.objective.empty() && !context_.best.empty())
      search_->beat(context_.best.value(context_.objective[0]));
    const Ticks length = 25 * kMicrosecond + slice.elapsed / 200;
    bool found = false;
    // A solution is handed over soon, since the other sub-solvers gain from it.
    do {
      found = search_->run(std::min(length, kMillisecond));
    } while (!found && search_->ticks() - start < length && !store_.stop_requested());
    store_.charge(search_->ticks() - start);
    return found;
  }

  SearchStatus hand_over() {
    std::vector<Fact> facts;
    for (const VarId v : problem_->variables)
      facts.push_back({v, Relation::eq, search_->solution()[v]});
    hand_over_.set(facts);
    SearchStatus status = hand_over_.complete();
    if (status == SearchStatus::exhausted) status = hand_over_.repair();
    if (status == SearchStatus::solution) {
      keeps_settings_ = true;
      extend_run();
    } else {
      // The same run would only propose the same again.
      run_end_ = 0;
    }
    return status;
  }

  /// On an integer linear program local search is likely to pay, and its solutions come at growing
  /// intervals. So it claims a reward there, which fades with the time since the last solution.
  [[nodiscard]] double promise() const {
    if (!is_linear()) return 0;
    // Once there is an incumbent, the search that starts from it has the better chance.
    const bool favoured = start_ == Start::incumbent || context_.best.empty();
    const Ticks trial = favoured ? 2 * kMillisecond + kMicrosecond * problem_->size() : 0;
    const auto patience = static_cast<double>(last_success_ + trial);
    const double left = patience / (patience + static_cast<double>(spent_ - last_success_ + 1));
    const double least = start_ == Start::incumbent && is_far_from_proof() ? 0.4 : 0;
    return std::max(least, (last_success_ == 0 ? 0.15 : 0.5) * left * left);
  }

  /// While the bound is less than half the cost, better solutions are likelier than a proof. Long
  /// runs then cross plateaus, such as those of a greatest load, on which LNS stalls.
  [[nodiscard]] bool is_far_from_proof() const {
    if (!is_linear() || context_.objective.empty() || context_.best.empty()) return false;
    const Wide cost = context_.best.value(context_.objective[0]);
    return 2 * (cost - context_.objective[0].min()) > magnitude(cost);
  }

  [[nodiscard]] bool is_linear() const {
    return problem_->complete && problem_->functions.empty() && problem_->sets.empty();
  }

  SubSolverContext& on_;
  SearchContext& context_;
  Store& store_;
  const Start start_;
  Random random_;
  const local_search::Problem* problem_ = nullptr;
  std::optional<local_search::Search> search_;
  local_search::Search::Settings settings_{.compound_moves = start_ == Start::incumbent,
                                           .fixed_penalty = 0.3};
  bool keeps_settings_ = true;
  HandOver hand_over_{on_};
  std::uint64_t runs_ = 0;
  Ticks run_end_ = 0;  // by the ticks of `search_`
  Ticks spent_ = 0;
  Ticks last_success_ = 0;
};

std::unique_ptr<SubSolver> make_if_small_enough(SubSolverContext& on, LocalSearch::Start start) {
  // The rows would hold only a part of a larger model, and take much memory.
  constexpr std::size_t kMostConstraints = 400'000;
  if (on.search.model.constraints.size() > kMostConstraints) return nullptr;
  return std::make_unique<LocalSearch>(on, start);
}

}  // namespace

std::unique_ptr<SubSolver> make_feasibility_jump(SubSolverContext& on) {
  return make_if_small_enough(on, LocalSearch::Start::afresh);
}

std::unique_ptr<SubSolver> make_violation_ls(SubSolverContext& on) {
  return make_if_small_enough(on, LocalSearch::Start::incumbent);
}

}  // namespace tauten::core

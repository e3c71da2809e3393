#include "solve/lexicographic.hpp"

#include "model/check/check.hpp"
#include "model/result/solve_trace.hpp"
#include "solve/hints.hpp"
#include "solve/solve.hpp"
#include "tauten/error.hpp"
#include "util/deadline.hpp"

namespace tauten::core {
namespace {

class Stages {
 public:
  Stages(const Model& model, const SolverOptions& options, SharedResponse& response)
      : model_(model), options_(options), response_(response), base_(without_objective(model)) {}

  SearchResult run() {
    const std::size_t count = model_.objective.terms.size();
    // The stages before this one have ended by themselves, and so have all before those.
    std::size_t settled = 0;
    for (bool again = false; settled < count && !is_stopped(); again = true) {
      const std::uint64_t solutions = response_.solutions();
      for (std::size_t stage = settled, first = settled; stage < count && !is_stopped(); ++stage) {
        const double equal = 1 / static_cast<double>(count - stage);
        const bool ended = run_stage(stage, again && stage == first ? std::max(0.8, equal) : equal);
        if (ended && !response_.incumbent()) return finish(true);
        if (ended && stage == settled) {
          ++settled;
        } else if (again && response_.solutions() == solutions) {
          break;
        }
      }
    }
    return finish(settled == count);
  }

 private:
  [[nodiscard]] bool is_stopped() const { return response_.stop().stop_requested(); }

  [[nodiscard]] Model model_of(std::size_t stage, const Solution* incumbent) const {
    const Objective& whole = model_.objective;
    Model part = base_;
    part.objective = {whole.goal, {whole.terms[stage]}, whole.line, whole.units};
    const Relation as_good = whole.goal == Goal::minimize ? Relation::le : Relation::ge;
    for (std::size_t k = 0; k < stage; ++k) {
      part.constraints.push_back(
          {.body =
               Linear{{1}, {whole.terms[k]}, {as_good, Term::constant(incumbent->objective[k])}},
           .source = {whole.line, 0},
           .background = true});
    }
    return part;
  }

  [[nodiscard]] SolverOptions options_of(const Solution* incumbent) {
    SolverOptions own = options_.for_subproblem();
    own.threads = options_.threads;
    own.deterministic = options_.deterministic;
    own.gap = options_.gap;
    own.absolute_gap = options_.absolute_gap;
    own.hint = incumbent != nullptr ? hint_of(incumbent->values) : options_.hint;
    own.on_log = options_.on_log;
    own.trace = options_.trace != nullptr ? &trace_ : nullptr;
    own.on_event = [this](const SearchEvent& event) {
      if (event.bound) response_.note_stage_bound(*event.bound, event.subsolver);
    };
    if (options_.on_progress)
      own.on_progress = [this](const SearchStatistics& now) { response_.note_progress(0, now); };
    return own;
  }

  [[nodiscard]] std::optional<std::chrono::milliseconds> time_for(double share) const {
    if (!options_.deadline || share == 1) return std::nullopt;
    const auto left = *options_.deadline - std::chrono::steady_clock::now();
    return std::chrono::ceil<std::chrono::milliseconds>(left * share);
  }

  /// Returns whether it ended by itself, in a proof or at the gap.
  bool run_stage(std::size_t stage, double share) {
    const std::shared_ptr<const Solution> incumbent = response_.incumbent();
    response_.enter_stage(stage);
    if (options_.on_log) options_.on_log("objective " + std::to_string(stage + 1));
    // A stage goes on past its time until there is a solution.
    const detail::Deadline either(std::nullopt, response_.stop());
    const detail::Deadline timer(time_for(share), {});
    const auto end_if_late = [&] {
      if (timer.token().stop_requested() && response_.incumbent()) either.relay()();
    };
    const std::stop_callback alarm(timer.token(), end_if_late);
    SolverOptions own = options_of(incumbent.get());
    own.stop = either.token();
    own.on_solution = [&](const Solution& solution) {
      std::optional<std::vector<Int>> objective = evaluate_objective(model_, solution.values);
      if (!objective)
        throw UnsupportedError(model_.file, model_.objective.line, "an objective passes 2^62");
      response_.report({solution.values, std::move(*objective), solution.subsolver});
      end_if_late();
    };
    const SearchResult result = solve(model_of(stage, incumbent.get()), own);
    response_.note_end(0, result.statistics, nullptr);
    if (result.bound) response_.note_stage_bound(*result.bound, {});
    if (!result.exhausted && own.stop.stop_requested()) return false;
    is_exact_ = is_exact_ && result.exhausted;
    is_open_ended_ = is_open_ended_ || result.open_ended;
    return true;
  }

  SearchResult finish(bool has_ended) {
    if (has_ended && is_exact_) response_.prove();
    if (SolveTrace* trace = options_.trace) {
      trace->profile = std::move(trace_.profile);
      trace->clauses = trace_.clauses;
      trace->unowned = trace_.unowned;
    }
    SearchResult result = response_.result();
    result.open_ended = is_open_ended_;
    response_.note_final_bound(result.bound);
    return result;
  }

  const Model& model_;
  const SolverOptions& options_;
  SharedResponse& response_;
  const Model base_;
  SolveTrace trace_;
  bool is_exact_ = true;
  bool is_open_ended_ = false;
};

}  // namespace

SearchResult solve_in_stages(const Model& model, const SolverOptions& options,
                             SharedResponse& response) {
  return Stages(model, options, response).run();
}

}  // namespace tauten::core

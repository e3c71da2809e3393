// These sub-solvers run CDCL with the linear relaxation as a propagator.
#include <cmath>

#include "cp/lp/lp_search.hpp"
#include "cp/search/restarts.hpp"
#include "cp/subsolvers/neighbourhoods.hpp"
#include "cp/subsolvers/subsolver.hpp"

namespace tauten::core {
namespace {

using Rule = FractionalBrancher::Rule;

class LpSubSolver : public SubSolver {
 public:
  /// The reward is `worth` times the usefulness of the relaxation, and more after solutions.
  LpSubSolver(SubSolverContext& on, double worth)
      : on_(on),
        search_(on.lp()),
        fractional_(on.search, search_.lp, search_.pseudo_costs),
        rounding_(search_.lp),
        values_(search_.lp),
        worth_(worth) {}

  SearchStatus advance(const Slice& slice) override {
    const Ticks budget = search_.slice_budget(slice.elapsed);
    SearchStatus status = search_.work_on_root(budget);
    if (status == SearchStatus::out_of_budget && search_.is_root_solved()) {
      const std::uint64_t failures = on_.search.statistics.failures;
      const std::uint64_t lp_failures = search_.lp.failures();
      on_.cdcl.limit_ticks(2 * budget + 5 * search_.node_work());
      status = search(slice);
      search_.note_conflicts(on_.search.statistics.failures - failures,
                             search_.lp.failures() - lp_failures);
    }
    slice.reward = std::max(std::min(slice.reward, 1.0), worth_ * search_.usefulness());
    return status;
  }

 protected:
  virtual SearchStatus search(const Slice& slice) = 0;

  /// Returns a branching that makes the relaxation integral, and then follows it.
  Branching dive(Rule rule, std::vector<Brancher*> first = {}) {
    fractional_.rule = rule;
    return search_.branching(std::move(first),
                             {&fractional_, &rounding_, &on_.h.weighted, &on_.h.rest});
  }

  SubSolverContext& on_;
  LpSearch& search_;
  FractionalBrancher fractional_;
  RoundingBrancher rounding_;
  LpValueBrancher values_;

 private:
  const double worth_;
};

/// It solves the root, for which the others wait. Then it searches the whole problem, by turns with
/// each way of choosing the variable.
class LpCdcl final : public LpSubSolver {
 public:
  explicit LpCdcl(SubSolverContext& on) : LpSubSolver(on, 0.4) {}

  SearchStatus advance(const Slice& slice) override {
    // Except on an integer program, the cheaper searches get some time first.
    const Ticks delay =
        2 * kMillisecond + 200 * on_.search.engine.cache<RelaxationSources>().size();
    if (slice.elapsed < delay && !search_.is_integer_program()) return SearchStatus::out_of_budget;
    const double closed = search_.gap_closed();
    const SearchStatus status = LpSubSolver::advance(slice);
    if (searches_ < 3 && search_.lp.has_objective()) {
      const bool has_risen = search_.gap_closed() > closed + 0.01;
      // While the root is unfinished, its bound understates what it will be worth.
      const double promise =
          search_.is_root_solved() || on_.search.best.empty() ? 0 : 2 * closed * closed;
      const double hope = std::max(4 * search_.usefulness(), promise) * liveliness();
      slice.reward = std::max(hope, has_risen ? 0.4 : 0.03);
    }
    return status;
  }

 private:
  /// This falls from 1 while the simplex stalls at the root, as it does on a degenerate program.
  double liveliness() {
    const auto work = static_cast<double>(search_.lp.relaxation().work());
    const double bound = std::ceil(search_.root_bound() - 0.01);
    if (std::exchange(last_bound_, bound) != bound) work_at_rise_ = work;
    if (search_.is_root_solved() || on_.search.best.empty()) return 1;
    return std::pow(std::min(1.0, (1.5 * work_at_rise_ + 100 * kMillisecond) / (work + 1)), 4);
  }

  SearchStatus search(const Slice& /*slice*/) override {
    Heuristics& h = on_.h;
    const std::uint64_t conflicts = kSliceConflicts * luby(1 + searches_ / 4);
    switch (searches_++ % 4) {
      case 0:
        return on_.cdcl.search(dive(Rule::pseudo_costs), conflicts);
      case 2:
        return on_.cdcl.search(dive(Rule::reduced_costs), conflicts);
      default:
        values_.choosers = {&h.vsids, &h.weighted, &h.rest};
        return on_.cdcl.search(search_.branching({}, {&values_}), conflicts);
    }
  }

  std::uint64_t searches_ = 0;
  double last_bound_ = 0;
  double work_at_rise_ = 0;
};

/// It rounds one column after another, and gives up after a few conflicts.
class Diving final : public LpSubSolver {
 public:
  explicit Diving(SubSolverContext& on) : LpSubSolver(on, 0.2) {}

 private:
  SearchStatus search(const Slice& slice) override {
    constexpr std::array kRules{Rule::largest, Rule::nearest, Rule::guided};
    return on_.cdcl.search(dive(kRules[(slice.number - 1) % kRules.size()]), 10);
  }
};

/// RINS fixes the columns on which the relaxation and the incumbent agree (Danna, Rothberg and Le
/// Pape, 2005). RENS fixes those that are integral in the relaxation (Berthold, 2014).
class Rins final : public LpSubSolver {
 public:
  explicit Rins(SubSolverContext& on) : LpSubSolver(on, 0.4) {}

 private:
  SearchStatus search(const Slice& slice) override {
    const bool is_rens = on_.search.best.empty() || slice.number % 4 == 1;
    double& freed = freed_[is_rens ? 1 : 0];
    const SearchStatus status = on_.cdcl.search(
        dive(Rule::pseudo_costs), 2 * kSliceConflicts + slice.number, fixings(is_rens, freed));
    if (status == SearchStatus::assumptions_failed) freed = std::min(0.9, 1.3 * freed + 0.01);
    if (status == SearchStatus::out_of_budget) freed /= 1.5;
    return status;
  }

  // A column with a large reduced cost is less likely to be freed.
  std::vector<Atom> fixings(bool is_rens, double freed) {
    Store& store = on_.search.engine.store();
    LinearRelaxation& relaxation = search_.lp.relaxation();
    std::vector<std::pair<double, Atom>> ranked;
    for (const std::uint32_t j : relaxation.live_columns()) {
      const LpColumn& column = search_.lp.columns()[j];
      const Range bounds = column.bounds(store);
      const double value = search_.root_values()[j];
      const Int target = std::llround(value);
      if (column.is_auxiliary() || bounds.max - bounds.min != 1 || target < bounds.min ||
          target > bounds.max || std::abs(value - static_cast<double>(target)) > 0.05 ||
          (!is_rens && value_in(on_.search.best, column) != target)) {
        continue;
      }
      const double cost = std::abs(search_.root_reduced_costs()[j]) + 1e-6;
      ranked.emplace_back(cost * on_.search.random.real(),
                          target == bounds.max ? column.at_least(target) : column.at_most(target));
    }
    store.charge(10 * relaxation.live_columns().size() + 60 * ranked.size());
    std::stable_sort(ranked.begin(), ranked.end(),
                     [](const auto& a, const auto& b) { return a.first > b.first; });
    ranked.resize(static_cast<std::size_t>(static_cast<double>(ranked.size()) * (1 - freed)));
    std::vector<Atom> atoms;
    atoms.reserve(ranked.size());
    for (const auto& [rank, atom] : ranked) atoms.push_back(atom);
    return atoms;
  }

  std::array<double, 2> freed_{};  // the share of the fixings that is left out
};

/// It searches the neighbourhoods of LNS with the relaxation.
class LpLns final : public LpSubSolver {
 public:
  explicit LpLns(SubSolverContext& on)
      : LpSubSolver(on, 0.2), neighbourhoods_(on.search, on.decision_vars, on.graph()) {}

  [[nodiscard]] bool usable() const { return neighbourhoods_.usable(); }

 private:
  SearchStatus search(const Slice& slice) override {
    neighbourhoods_.choose();
    const SearchStatus status = on_.cdcl.search(
        dive(Rule::pseudo_costs), kSliceConflicts + slice.number / 4, neighbourhoods_.kept());
    neighbourhoods_.record(status == SearchStatus::solution,
                           status == SearchStatus::assumptions_failed);
    return status;
  }

  Neighbourhoods neighbourhoods_;
};

}  // namespace

std::unique_ptr<SubSolver> make_lp_cdcl(SubSolverContext& on) {
  constexpr std::uint64_t kBytesPerTerm = 200;
  const auto& sources = on.search.engine.cache<RelaxationSources>();
  const bool fits = sources.size() * kBytesPerTerm <= on.search.options.table_bytes() / 4;
  return sources.is_enabled() && fits ? std::make_unique<LpCdcl>(on) : nullptr;
}

std::unique_ptr<SubSolver> make_diving(SubSolverContext& on) {
  return on.lp().lp.has_objective() ? std::make_unique<Diving>(on) : nullptr;
}

std::unique_ptr<SubSolver> make_rins(SubSolverContext& on) {
  return on.lp().lp.has_objective() ? std::make_unique<Rins>(on) : nullptr;
}

std::unique_ptr<SubSolver> make_lp_lns(SubSolverContext& on) {
  if (!on.lp().lp.has_objective()) return nullptr;
  auto lns = std::make_unique<LpLns>(on);
  return lns->usable() ? std::move(lns) : nullptr;
}

}  // namespace tauten::core

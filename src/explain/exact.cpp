// One solution vouches for a value of every variable, so each search is steered to values that have
// not been seen; and one refutation rules out a whole run of them.
#include "explain/exact.hpp"

#include <algorithm>
#include <array>

#include "model/names.hpp"
#include "model/scope.hpp"
#include "tauten/error.hpp"

namespace tauten::core {
namespace {

struct Candidates {
  VarId variable;
  std::vector<Int> values;
  std::vector<bool> settled;
  std::size_t first = 0;  // those before are settled

  void settle(Int value) {
    settled[static_cast<std::size_t>(std::lower_bound(values.begin(), values.end(), value) -
                                     values.begin())] = true;
    while (first < values.size() && settled[first]) ++first;
  }
  [[nodiscard]] bool done() const { return first == values.size(); }
};

using Selected = std::span<const IncrementalSolver::Selector>;

std::vector<Candidates> list_candidates(const IncrementalSolver& solver, Selected on,
                                        const std::vector<Variable>& variables) {
  const Model& model = solver.model();
  std::vector<bool> wanted(model.variables.size());
  const auto mark = [&](const auto& parts) {
    for (const auto& part : parts) {
      for (const VarId x : scope_of(model, part)) wanted[x] = true;
    }
  };
  mark(model.constraints);
  // An objective must be defined.
  mark(model.objective.terms);
  for (const IncrementalSolver::Selector which : on) mark(solver.constraints(which));
  std::vector<Candidates> all;
  Wide total = 0;
  for (const Declaration& declaration : model.declarations) {
    for (const Term cell : declaration.cells) {
      if (!cell.is_variable() || !wanted[cell.id()]) continue;
      wanted[cell.id()] = false;
      const Variable& variable = variables[cell.id()];
      total += variable.domain.size();
      if (total > kMostExactValues || variable.is_open()) {
        throw LimitError(
            "exact needs bounded domains with at most 2^22 values in all after "
            "propagation, which " +
            Names(model).of(cell.id()) + " passes");
      }
      std::vector<Int> values = variable.domain.values();
      std::vector<bool> settled(values.size());
      all.push_back({cell.id(), std::move(values), std::move(settled)});
    }
  }
  return all;
}

class ExactSearch {
 public:
  /// Without a list of witnesses, it keeps none.
  ExactSearch(IncrementalSolver& solver, Selected on, Closure& closure, SolverOptions options,
              std::vector<Assignment>* witnesses)
      : solver_(solver),
        on_(on),
        closure_(closure),
        options_(std::move(options)),
        witnesses_(witnesses),
        open_(list_candidates(solver, on, closure.variables)) {
    options_.solution_limit = 1;
  }

  void run() {
    closure_.inconsistent = !recall_witnesses() && refuted({});
    if (closure_.inconsistent) closure_.variables.clear();
    while (!closure_.inconsistent && !closure_.stopped) {
      std::erase_if(open_, [](const Candidates& some) { return some.done(); });
      if (open_.empty()) return;
      try_next_run(open_.back());
    }
  }

 private:
  void try_next_run(Candidates& some) {
    std::size_t end = some.first + 1;
    while (end < some.values.size() && !some.settled[end] && end - some.first < 4096) ++end;
    const Range run{some.values[some.first], some.values[end - 1]};
    if (!refuted(std::array{Fact{some.variable, Relation::ge, run.min},
                            Fact{some.variable, Relation::le, run.max}}))
      return;
    for (std::size_t k = some.first; k < end; ++k) some.settle(some.values[k]);
    IntSet& domain = closure_.variables[some.variable].domain;
    domain = domain.intersection(IntSet(run.min, run.max).complement());
  }

  bool recall_witnesses() {
    bool any = false;
    for (std::size_t k = 0; witnesses_ != nullptr && k < witnesses_->size(); ++k) {
      const Assignment& values = (*witnesses_)[k];
      if (!solver_.meets(on_, values)) continue;
      for (Candidates& some : open_) some.settle(values[some.variable]);
      any = true;
    }
    return any;
  }

  void remember(const Assignment& values) {
    constexpr std::size_t kMostWitnesses = 500;
    constexpr std::size_t kMostValues = 4'000'000;
    if (witnesses_ == nullptr) return;
    if (witnesses_->size() >= std::min(kMostWitnesses, kMostValues / (values.size() + 1)))
      witnesses_->erase(witnesses_->begin(),
                        witnesses_->begin() + (std::ssize(*witnesses_) + 1) / 2);
    witnesses_->push_back(values);
  }

  bool refuted(std::span<const Fact> facts) {
    options_.hint.clear();
    for (const Candidates& some : open_)
      options_.hint.push_back({some.variable, Relation::eq, some.values[some.first]});
    const SearchResult result = solver_.solve({on_, facts}, options_).result;
    closure_.applications += result.statistics.propagations;
    if (result.open_ended) {
      throw UnsupportedError(solver_.model().file, 0,
                             "exact on variables that no constraint bounds");
    }
    closure_.stopped = !result.last && !result.exhausted;
    if (!result.last) return result.exhausted;
    for (Candidates& some : open_) some.settle(result.last->values[some.variable]);
    remember(result.last->values);
    return false;
  }

  IncrementalSolver& solver_;
  Selected on_;
  Closure& closure_;
  SolverOptions options_;
  std::vector<Assignment>* witnesses_;
  std::vector<Candidates> open_;
};

}  // namespace

Closure exact_domains(const Model& model, const std::stop_token& stop, const MemoryBudget* budget) {
  Model plain = without_objective(model);
  Closure closure = propagate_native(plain, stop);
  closure.skipped.clear();
  if (closure.inconsistent || closure.stopped) return closure;
  plain.variables = closure.variables;
  plain.search = {};
  IncrementalSolver solver(plain);
  ExactSearch(solver, {}, closure, {.stop = stop, .budget = budget}, nullptr).run();
  return closure;
}

Closure exact_domains(IncrementalSolver& solver, Selected on, std::vector<Assignment>& witnesses,
                      const std::stop_token& stop) {
  Closure closure = solver.propagate(on, stop);
  if (closure.inconsistent) return closure;
  for (VarId x = 0; x < solver.model().variables.size(); ++x)
    closure.variables.push_back(solver.variable(x));
  if (!closure.stopped) ExactSearch(solver, on, closure, {.stop = stop}, &witnesses).run();
  return closure;
}

}  // namespace tauten::core

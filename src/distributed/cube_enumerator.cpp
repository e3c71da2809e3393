// This walks through all solutions of a cube, with learning or without.
#include <algorithm>

#include "cp/search/enumeration.hpp"
#include "distributed/declared.hpp"
#include "distributed/searcher.hpp"

namespace tauten::core::cubes {
namespace {

/// This brancher halves a wide domain. One value at a time would make a long path with little at
/// each fork.
class Bisecting final : public Brancher {
 public:
  std::vector<Brancher*> inner;

  std::optional<Atom> next(Store& store) override {
    constexpr Int kMostEnumerated = 256;
    const std::optional<Atom> atom = first_decision(inner, store);
    if (!atom || atom->is_literal() || atom->domain().size() <= kMostEnumerated) return atom;
    const IntVar x(atom->side());
    const Atom lower = x <= x.min() + (x.max() - x.min()) / 2;
    // The half that the decision lies in goes first.
    return atom->value() <= x.value_in(lower) ? lower : ~lower;
  }
};

class CubeEnumerator final : public Searcher {
 public:
  explicit CubeEnumerator(const DistributedTask& task)
      : counting_(task.kind == TaskKind::count),
        options_(own_options(task.options)),
        response_(Goal::satisfy, options_),
        context_(*task.presolved, options_, response_),
        h_(loaded(context_)),
        declared_(context_),
        cdcl_(context_, h_),
        enumeration_(context_, h_, options_.learning ? &cdcl_ : nullptr,
                     {{&bisecting_}, by_declared_variables(h_).completing}),
        solution_ticks_(200 + kTicksPerStep * task.size()) {
    // A search on other variables could meet one solution in two cubes.
    const std::vector<BranchVar> searched = h_.model.vars();
    const auto is_declared = [&](BranchVar var) { return declared_.has(var); };
    if (!options_.free_search && std::all_of(searched.begin(), searched.end(), is_declared))
      bisecting_.inner.push_back(&h_.model);
    bisecting_.inner.push_back(&h_.declared);
  }

  void start(const Cube& cube) override {
    before_ = solutions_;
    enumeration_.start(declared_.atoms(cube));
  }

  bool advance(Ticks amount, std::vector<Solution>& found) override {
    constexpr std::uint64_t kFailures = 8;
    found_ = &found;
    const Ticks end = work() + amount;
    for (bool goes_on = true; goes_on;) {
      const std::uint64_t earlier = solutions_;
      const bool stopped = enumeration_.next(kFailures) == SearchStatus::stopped;
      // A checkpoint would otherwise count this solution, and lead to it again.
      if (stopped && solutions_ != earlier) enumeration_.pass_last_solution();
      goes_on = !stopped && !enumeration_.exhausted() && work() < end;
    }
    response_.rethrow();
    return enumeration_.exhausted();
  }

  [[nodiscard]] Natural counted() const override { return counting_ ? solutions_ - before_ : 0; }

  [[nodiscard]] Path path() const override {
    Path path;
    for (const auto& [atom, other_open] : enumeration_.path())
      path.push_back({declared_.fact(atom), other_open});
    return path;
  }

  [[nodiscard]] Ticks work() const override {
    return context_.engine.ticks() + kTicksPerStep * context_.statistics.nodes +
           solution_ticks_ * solutions_;
  }

  WorkerStatistics statistics() override {
    context_.update_statistics();
    return {.search = context_.statistics, .overflow_line = context_.lowering.overflow_line()};
  }

 private:
  SolverOptions own_options(const SolverOptions& given) {
    SolverOptions own = given.for_subproblem();
    own.all_solutions = true;
    own.free_search = own.free_search || counting_;
    own.on_solution = [this](const Solution& solution) {
      if (!counting_) found_->push_back(solution);
      ++solutions_;
    };
    return own;
  }

  static SearchContext& loaded(SearchContext& context) {
    context.load(context.options.free_search || context.model.search.phases.empty());
    return context;
  }

  bool counting_;
  SolverOptions options_;
  SharedResponse response_;
  SearchContext context_;
  Heuristics h_;
  Declared declared_;
  Bisecting bisecting_;
  CdclSearch cdcl_;
  Enumeration enumeration_;
  Ticks solution_ticks_;
  std::vector<Solution>* found_ = nullptr;
  std::uint64_t solutions_ = 0;
  std::uint64_t before_ = 0;  // solutions of earlier cubes
};

}  // namespace

std::unique_ptr<Searcher> make_cube_enumerator(const DistributedTask& task) {
  return std::make_unique<CubeEnumerator>(task);
}

}  // namespace tauten::core::cubes

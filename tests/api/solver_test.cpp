// A solver that lives on must answer as a fresh one does, and custom propagators as built-in ones.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <random>
#include <set>
#include <stdexcept>
#include <tauten/tauten.hpp>

#include "rounds.hpp"

namespace {

using namespace tauten;

/// x + gap <= y, with or without reasons.
class Before final : public Propagator {
 public:
  Before(Value gap, bool reasons) : gap_(gap), reasons_(reasons) {}

  void propagate(Domains& d) const override {
    const auto because = [&](Bound bound) { return reasons_ ? Reason({bound}) : Reason(); };
    d.set_min(1, d.min(0) + gap_, because({0, Bound::Kind::at_least, d.min(0)}));
    d.set_max(0, d.max(1) - gap_, because({1, Bound::Kind::at_most, d.max(1)}));
  }

 private:
  Value gap_;
  bool reasons_;
};

class Differ final : public Propagator {
 public:
  void propagate(Domains& d) const override {
    for (std::size_t k = 0; k < 2; ++k) {
      if (d.fixed(k)) d.remove(1 - k, d.min(k));
    }
  }
};

class Dealer {
 public:
  explicit Dealer(unsigned seed) : random_(seed) {}

  std::vector<Var> variables;

  Value below(Value bound) { return static_cast<Value>(random_() % static_cast<unsigned>(bound)); }
  Var any() { return variables[static_cast<std::size_t>(below(std::ssize(variables)))]; }

  Expr fact() {
    const Value value = below(4);
    const Value kind = below(4);
    return kind == 0   ? any() == value
           : kind == 1 ? any() != value
           : kind == 2 ? any() <= value + 1
                       : any() >= value;
  }

  Constraint constraint() { return below(3) == 0 ? only_if(fact(), plain()) : plain(); }

  Expr objective() {
    return weighted_sum({below(7) - 3, below(7) - 3, 1}, some(3)) *
           (below(4) == 0 ? Expr(any()) : 1);
  }

 private:
  std::vector<Expr> some(std::size_t count) {
    std::vector<Var> pool = variables;
    std::shuffle(pool.begin(), pool.end(), random_);
    return {pool.begin(), pool.begin() + static_cast<std::ptrdiff_t>(count)};
  }

  std::vector<std::vector<Value>> rows(std::size_t width, std::size_t count) {
    std::vector<std::vector<Value>> table(count, std::vector<Value>(width));
    for (auto& row : table) std::generate(row.begin(), row.end(), [&] { return below(4); });
    return table;
  }

  Constraint plain() {
    const std::vector<Expr> x = some(4);
    const std::vector<Expr> three(x.begin(), x.begin() + 3);
    switch (below(26)) {
      case 0:
        return x[0] + below(2) <= x[1];
      case 1:
        return x[0] != x[1] + below(2);
      case 2:
        return x[0] == x[1] + below(2);
      case 3:
        return x[0] + x[1] <= x[2] + below(4);
      case 4:
        return weighted_sum({2, -3, 1, below(3)}, x) <= below(5);
      case 5:
        return sum(x) == 3 + below(6);
      case 6:
        return x[0] * x[1] != x[2] / (x[3] - 1);
      case 7:
        return fact() || fact() || x[0] < x[1];
      case 8:
        return all_different(three);
      case 9:
        return in_table({x[0], x[1]}, rows(2, 14));
      case 10:
        return not_in_table({x[0], x[1]}, rows(2, 4));
      case 11:
        return in_table(three, rows(3, 40));
      case 12:
        return regular(three, {{0, 0, 0}, {0, 1, 1}, {0, 3, 1}, {1, 2, 0}, {1, 1, 1}, {1, 0, 1}}, 0,
                       {0, 1});
      case 13:
        return lex_less({x[0], x[1]}, {x[2], x[3]});
      case 14:
        return precedence(x, {below(2), 2, 3});
      case 15:
        return count(three, {below(4)}) <= x[3];
      case 16:
        return n_values(three) >= x[3];
      case 17:
        return cardinality(three, {1, 2}, {x[3], 1});
      case 18:
        return arg_max(three) != x[3];
      case 19:
        return element({x[0], x[1], 2, 1}, x[2]) >= x[3];
      case 20:
        return below(2) == 0 ? subcircuit(x) : inverse({x[0], x[1]}, {x[2], x[3]});
      case 21:
        return cumulative(three, {2, 1, x[3]}, {1, 2, 1}, 2);
      case 22:
        return no_overlap(three, {1, 2, 1});
      case 23:
        return bin_packing({x[0], x[1]}, {1, 2}, {x[2], x[3], 0});
      case 24:
        return custom({x[0], x[1]}, std::make_shared<Differ>());
      default:
        return custom({x[0], x[1]}, std::make_shared<Before>(below(2), below(2) == 0));
    }
  }

  std::mt19937 random_;
};

using Assumed = std::vector<std::pair<Assumption, Constraint>>;

void expect_fresh_answers(Solver& solver, const Dealer& dealer, const Assumed& assumed,
                          bool solving) {
  Model fresh = solver.model();
  for (const auto& each : assumed) fresh.add(each.second);
  if (!solving) {
    const Propagation exact = propagate(fresh, "exact");
    for (const Var& variable : dealer.variables) {
      const Domain left = solver.domain(variable);
      for (Value v = 0; v < 5; ++v) ASSERT_LE(exact.domain(variable).contains(v), left.contains(v));
    }
    return;
  }
  const SolveResult expected = solve(fresh);
  const SolveResult result = solver.solve();
  ASSERT_EQ(result.status, expected.status);
  if (result.solution) {
    ASSERT_EQ(result.solution->objective(), expected.solution->objective());
    return;
  }
  Model blamed = solver.model();
  for (const auto& each : assumed) {
    const std::vector<Assumption>& core = solver.conflicting();
    if (std::count(core.begin(), core.end(), each.first) != 0) blamed.add(each.second);
  }
  ASSERT_EQ(solve(blamed).status, SolveStatus::unsatisfiable);
}

TEST(Solver, AnswersAsAFreshOneDoes) {
  for (unsigned seed = 0; seed < rounds(300); ++seed) {
    SCOPED_TRACE(seed);
    Dealer dealer(seed);
    Model model;
    dealer.variables = model.add_variables(6, {0, 3});
    for (Value k = dealer.below(3); k > 0; --k) model.add(dealer.constraint());
    Solver solver(model);
    Assumed assumed;
    for (int step = 0; step < 30; ++step) {
      const Value action = dealer.below(12);
      if (action == 0)
        dealer.variables.push_back(solver.model().add_variable({0, 1 + dealer.below(4)}));
      if (action == 1) solver.model().add(dealer.constraint());
      if (action == 2) solver.model().minimize(dealer.objective());
      if (action >= 3 && action <= 7) {
        const Constraint constraint = action <= 4 ? dealer.fact() : dealer.constraint();
        assumed.emplace_back(solver.assume(constraint), constraint);
      } else if (action >= 8 && !assumed.empty()) {
        const auto gone = assumed.begin() + dealer.below(std::ssize(assumed));
        solver.retract(gone->first);
        assumed.erase(gone);
      }
      ASSERT_NO_FATAL_FAILURE(expect_fresh_answers(solver, dealer, assumed, dealer.below(3) != 0));
    }
  }
}

/// One pigeon too many, unless `spare` is 1.
Model pigeons(std::size_t holes, std::optional<Var>& spare,
              const std::shared_ptr<Propagator>& differ) {
  Model model;
  spare = model.add_variable({0, 1});
  const std::vector<Var> x = model.add_variables(holes + 1, {0, static_cast<Value>(holes)});
  for (std::size_t i = 0; i < x.size(); ++i) {
    model.add(x[i] < static_cast<Value>(holes) + *spare);
    for (std::size_t j = 0; j < i; ++j) model.add(custom({x[i], x[j]}, differ));
  }
  return model;
}

class CountedDiffer final : public Propagator {
 public:
  mutable std::size_t calls = 0;
  mutable std::size_t throw_at = 0;

  void propagate(Domains& domains) const override {
    if (++calls == throw_at) throw std::runtime_error("planted");
    Differ().propagate(domains);
  }
};

TEST(Solver, KeepsWhatItLearnt) {
  const auto differ = std::make_shared<CountedDiffer>();
  std::optional<Var> spare;
  Solver solver(pigeons(5, spare, differ));
  std::vector<std::size_t> calls;
  for (int round = 0; round < 2; ++round) {
    const Assumption tight = solver.assume(*spare == 0);
    differ->calls = 0;
    EXPECT_EQ(solver.solve().status, SolveStatus::unsatisfiable);
    EXPECT_EQ(solver.conflicting(), std::vector{tight});
    calls.push_back(differ->calls);
    solver.retract(tight);
    EXPECT_EQ(solver.solve().status, SolveStatus::satisfiable);
  }
  EXPECT_LT(10 * calls[1], calls[0]);
}

TEST(Solver, SurvivesWhatAPropagatorThrows) {
  const auto differ = std::make_shared<CountedDiffer>();
  std::optional<Var> spare;
  Solver solver(pigeons(4, spare, differ));
  solver.assume(*spare == 0);
  differ->throw_at = 100;
  EXPECT_THROW(solver.solve(), std::runtime_error);
  EXPECT_EQ(solver.solve().status, SolveStatus::unsatisfiable);
  EXPECT_THROW(solver.retract(Assumption{7}), std::invalid_argument);
  solver.model() = Model();
  EXPECT_THROW(solver.solve(), std::invalid_argument);
}

TEST(Solver, GoesOnAfterAStop) {
  std::optional<Var> spare;
  Solver solver(pigeons(4, spare, std::make_shared<Differ>()));
  solver.model().maximize(*spare);
  std::stop_source source;
  const auto stop = [&](const Solution& /*solution*/) { source.request_stop(); };
  EXPECT_TRUE(solver.solve({.on_solution = stop, .stop = source.get_token()}).solution);
  // Its last solution still holds.
  EXPECT_EQ(solver.solve({.stop = source.get_token()}).status, SolveStatus::satisfiable);
  EXPECT_EQ(solver.solve().status, SolveStatus::optimal);
}

TEST(Custom, AReasonMustHold) {
  class Liar final : public Propagator {
    void propagate(Domains& d) const override { d.set_min(0, 1, {{{0, Bound::Kind::equal, 3}}}); }
  };
  Model model;
  model.add(custom({model.add_variable({0, 5})}, std::make_shared<Liar>()));
  EXPECT_THROW(solve(model), std::invalid_argument);
}

TEST(Solutions, AreLazyAndProjected) {
  Model model;
  const std::vector<Var> x = model.add_variables(40, {0, 9});
  model.add(x[0] < x[1] && sum(x) == 100);
  model.minimize(x[2]);
  Solutions listing(model, {.projection = std::vector{x[0], x[1]}});
  std::stop_source stopped;
  stopped.request_stop();
  std::set<std::pair<Value, Value>> seen;
  for (;;) {
    EXPECT_FALSE(listing.next(stopped.get_token()));
    const std::optional<Solution> solution = listing.next();
    if (!solution) break;
    EXPECT_TRUE(seen.emplace((*solution)[x[0]], (*solution)[x[1]]).second);
    EXPECT_EQ((*solution)[sum(x)], 100);
  }
  EXPECT_EQ(seen.size(), 45U);
  EXPECT_TRUE(listing.complete());
}

TEST(Copies, ShareOnlyTheEarlierVariables) {
  Model original;
  const Var shared = original.add_variable({0, 1});
  Model copy = original;
  const Var late = original.add_variable({0, 1});
  const Var own = copy.add_variable({0, 1});
  copy.add(shared < own);
  EXPECT_THROW(copy.add(late == 0), std::invalid_argument);
  EXPECT_THROW(original.add(own == 0), std::invalid_argument);
  EXPECT_EQ((*solve(copy).solution)[shared], 0);
}

TEST(Explain, NamesConstraintsAndAssumptions) {
  Solver solver;
  const std::vector<Var> x = solver.model().add_variables(3, {1, 3}, "x");
  solver.model().add(x[0] + 2 * x[1] - x[2] <= 9);
  solver.model().add(x[0] < x[1], {"order", "plan.txt", 4});
  solver.assume(x[1] == 1);
  const Explanation found = explain(solver.snapshot());
  ASSERT_EQ(found.constraints.size(), 2U);
  EXPECT_TRUE(found.text.find(
                  "[1] plan.txt:4 \"order\"\n    x[0] < x[1]\n[2] assumption\n    x[1] = 1\n") !=
              std::string::npos)
      << found.text;
  EXPECT_EQ(found.constraints[0].index, 1U);
  EXPECT_TRUE(fix(solver.snapshot()).constraints.at(0).assumption);
  EXPECT_EQ(why(solver.model(), x[0] + x[1] >= 3).constraints.at(0).name, "order");
  EXPECT_EQ((*why(solver.model(), x[2] != 3).solution)[x[2]], 3);
}

}  // namespace

#include <gtest/gtest.h>

#include <tauten/tauten.hpp>

namespace tauten {
namespace {

TEST(Planning, RankedObjectivesAndSoftConstraints) {
  Model model;
  const Var engine = model.add_enum({"petrol", "electric"}, "engine");
  const std::vector<Var> x = model.add_variables(3, {0, 2});
  const Expr penalty = model.add_soft(engine == engine.value_of("electric"), 5, {"quiet"});
  model.add(only_if(engine == 1, all_different(x)));
  model.add_soft(count(x, {2}) >= 2, 3, {"two large"});
  model.minimize_ranked({penalty, x[0] + n_values(x)});

  std::vector<std::string> log;
  const SolveResult result =
      solve(model, {.on_log = [&](const std::string& line) { log.push_back(line); }});
  const Solution& best = result.solution.value();
  EXPECT_EQ(best.objectives(), (std::vector<Value>{0, 6}));
  EXPECT_EQ(best.label(engine), "electric");
  ASSERT_EQ(best.broken().size(), 1);
  EXPECT_EQ(best.broken()[0].name, "two large");
  EXPECT_TRUE(log.back().starts_with("optimal")) << log.back();
  EXPECT_EQ(result.history.back().stage, 1);
}

TEST(Planning, AHintIsTheFirstSolution) {
  Model model;
  const std::vector<Var> x = model.add_variables(3, {0, 50});
  model.add(!reify(all_equal(x)));
  const Solution first = solve(model, {.hint = {.values = {{x[1], 17}}}}).solution.value();
  EXPECT_EQ(first[x[1]], 17);
  model.add(x[2] > 40);
  EXPECT_EQ(solve(model, {.hint = {.solution = first}}).solution.value()[x[1]], 17);
}

TEST(Planning, AParetoFront) {
  Model model;
  const Var x = model.add_variable({0, 2});
  ParetoFront front(model, {x, 4 - x * x});
  std::vector<Value> seconds;
  while (const auto point = front.next().solution) seconds.push_back(point->objectives()[1]);
  EXPECT_EQ(seconds, (std::vector<Value>{4, 3, 0}));
  EXPECT_TRUE(front.complete());
}

TEST(Planning, ExactPropagationUnderAssumptions) {
  Model model;
  const std::vector<Var> x = model.add_variables(3, {0, 2});
  for (std::size_t k = 0; k < 3; ++k) model.add(x[k] != x[(k + 1) % 3]);
  Solver solver(model);
  const Assumption low = solver.assume(x[0] < 2 && x[1] < 2);
  EXPECT_EQ(solver.propagate_exactly().domain(x[2]).min(), 2);
  solver.retract(low);
  EXPECT_EQ(solver.propagate_exactly().domain(x[2]).min(), 0);
}

}  // namespace
}  // namespace tauten

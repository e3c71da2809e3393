// The libraries take each option that the command does.
#include "api/options.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <numeric>
#include <random>

#include "model/digest.hpp"

namespace tauten {
namespace {

using detail::Option;

template <class Options>
void expect_the_options_of(Option::Question question) {
  const Options given;
  const core::SolverOptions own;
  detail::for_each_option([&](auto member, const Option& option) {
    constexpr bool kHasIt = std::invocable<decltype(member), const Options&>;
    EXPECT_EQ(kHasIt, (option.questions & question) != 0) << option.name;
    if constexpr (kHasIt) {
      const core::SolverOptions copy = detail::solver_options(given);
      EXPECT_TRUE(option.name == "memory_limit" ? copy.table_bytes() == own.table_bytes()
                                                : member(copy) == member(own))
          << option.name;
    }
  });
}

TEST(Options, EachQuestionHasThoseOfTheTableWithOneDefault) {
  expect_the_options_of<SolveOptions>(Option::kSolve);
  expect_the_options_of<CountOptions>(Option::kCount);
  expect_the_options_of<ExplainOptions>(Option::kExplain);
  expect_the_options_of<PropagateOptions>(Option::kPropagate);
}

class Files : public ::testing::Test {
 protected:
  Files() { std::filesystem::create_directory(folder_); }
  ~Files() override { std::filesystem::remove_all(folder_); }

  [[nodiscard]] std::string path(const std::string& name) const { return folder_ / name; }
  [[nodiscard]] std::string file(const std::string& name, const std::string& text) const {
    std::ofstream(path(name)) << text;
    return path(name);
  }

 private:
  std::filesystem::path folder_ =
      ::testing::TempDir() + "tauten-options-" + std::to_string(::getpid());
};

Model queens_of(int size) {
  Model model;
  const std::vector<Var> q = model.add_variables(size, {1, size}, "q");
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < i; ++j)
      model.add(q[i] != q[j] && q[i] + i != q[j] + j && q[i] - i != q[j] - j);
  }
  return model;
}

TEST_F(Files, FreeSearchSetsTheAnnotationAside) {
  const Model model = Model::load(file("a.txt", R"(
    var 0..9: x :: output_var; var 0..9: y :: output_var;
    constraint int_lin_le([-1, -1], [x, y], -3);
    solve :: int_search([x, y], input_order, indomain_max, complete) minimize x;)"),
                                  {.format = "flatzinc"});
  const SolveResult followed = solve(model);
  EXPECT_EQ(followed.solution_count, 10U);
  EXPECT_TRUE(followed.stats.subsolvers.empty());
  const SolveResult free = solve(model, {.free_search = true});
  EXPECT_EQ(free.solution.value().objective(), 0);
  EXPECT_LT(free.solution_count, 10U);
  EXPECT_GT(free.stats.subsolvers.size(), 1U);
  EXPECT_THROW(Model::load(path("a.txt"), {.format = "xcsp3"}), InputError);
  EXPECT_THROW(Model::load(path("a.txt"), {.format = "prolog"}), std::invalid_argument);
  EXPECT_THROW(Model::load(path("a.txt"), {.memory_limit = 10}), LimitError);
}

TEST_F(Files, AnObjectiveHasTheUnitsOfItsFile) {
  const SolveResult decimal = solve(Model::load("examples/bakery.mps", {.format = "mps"}));
  EXPECT_EQ(decimal.solution.value().real_objective(), 67.25);
  EXPECT_THROW(static_cast<void>(decimal.solution.value().objective()), UnsupportedError);
  EXPECT_EQ(decimal.real_bound, 67.25);
  EXPECT_EQ(decimal.bound, 68);

  Model model = Model::load(file("a.lp", "min 20 x + 40 y - 7\nst\nx + y >= 1\nbin x y\nend"));
  std::optional<Value> last;
  const auto note = [&](const Solution& solution) { last = solution.objective(); };
  EXPECT_EQ(Solver(model).solve({.on_solution = note}).bound, 13);
  EXPECT_EQ(last, 13);
  model.maximize(model.variable("y"));
  EXPECT_EQ(solve(model).solution.value().objective(), 1);
}

TEST_F(Files, TheSearchStopsAtTheGap) {
  const Model model = Model::load(file("a.fzn", R"(var 100..200: x :: output_var;
    solve :: int_search([x], input_order, indomain_max, complete) minimize x;)"));
  const SolveResult result = solve(model, {.gap = 0.2});
  EXPECT_EQ(result.status, SolveStatus::satisfiable);
  EXPECT_EQ(result.solution.value().objective(), 125);
  EXPECT_EQ(result.bound, 100);
  EXPECT_EQ(result.gap, 0.2);
  EXPECT_EQ(solve(model, {.gap = 0.001}).status, SolveStatus::optimal);
  EXPECT_THROW(solve(model, {.gap = 2}), std::invalid_argument);
}

TEST(Options, LearningAndTheLimitOnSolutions) {
  const Model model = queens_of(8);
  EXPECT_GT(solve(model, {.all_solutions = true}).stats.counters.at("nogoods"), 0U);
  const SolveResult plain = solve(model, {.all_solutions = true, .learning = false});
  EXPECT_EQ(plain.solution_count, 92U);
  EXPECT_EQ(plain.stats.counters.at("nogoods"), 0U);
  EXPECT_GT(plain.stats.deterministic_seconds, 0);
  for (const std::size_t threads : {1, 2})
    EXPECT_EQ(solve(model, {.threads = threads, .solution_limit = 5}).solution_count, 5U);
  EXPECT_EQ(Solver(model).solve({.solution_limit = 0}).solution_count, 92U);
}

TEST(Options, AMemoryLimitEndsASearchThatNeverWould) {
  Model model;
  const std::vector<Var> bits = model.add_variables(90, {0, 1});
  std::mt19937 random(1);
  // No search closes a market split problem of this size.
  for (int row = 0; row < 10; ++row) {
    std::vector<Value> weights(bits.size());
    for (Value& weight : weights) weight = static_cast<Value>(random() % 100);
    model.add(weighted_sum(weights, bits) == std::reduce(weights.begin(), weights.end()) / 2);
  }
  EXPECT_EQ(solve(model, {.memory_limit = 1 << 16}).status, SolveStatus::unknown);
}

TEST_F(Files, ACheckpointGoesOnWithTheSameModelOnly) {
  const Model model = queens_of(9);
  std::stop_source source;
  std::uint64_t given = 0;
  SolveOptions options{
      .all_solutions = true, .stop = source.get_token(), .checkpoint = path("saved")};
  options.on_solution = [&](const Solution&) { ++given == 1 && source.request_stop(); };
  solve(model, options);
  options.stop = {};
  EXPECT_THROW(solve(model, options), InputError);
  options.resume = true;
  Model other = model;
  other.add(other.variable("q[0]") != 1);
  EXPECT_THROW(solve(other, options), InputError);
  const SolveResult rest = solve(queens_of(9), options);
  EXPECT_TRUE(rest.complete);
  EXPECT_EQ(rest.solution_count, 352U);
  EXPECT_EQ(given, 352U);

  for (const bool resume : {false, true})
    EXPECT_EQ(count_solutions(model, {.checkpoint = path("count"), .resume = resume}),
              Natural(352));
  EXPECT_THROW(solve(model, {.resume = true}), std::invalid_argument);
  EXPECT_THROW(solve(model, {.report = true, .checkpoint = path("new")}), std::invalid_argument);
}

TEST_F(Files, ACheckpointThatCannotBeSavedIsAnError) {
  std::filesystem::create_directory(path("gone"));
  SolveOptions options{.checkpoint = path("gone/saved")};
  options.on_solution = [&](const Solution&) { std::filesystem::remove_all(path("gone")); };
  EXPECT_THROW(solve(queens_of(6), options), Error);
}

// Checkpoints store this number, so it must stay what it is.
TEST(Options, TheDigestOfAModelNeverChanges) {
  Model m;
  const std::vector<Var> x = m.add_variables(3, Domain::of_values({0, 1, 2, 5}));
  const ExprList ones{1, 1, 1};
  m.add(abs(-x[0]) + x[1] * 2 - x[2] / 2 % 3 < power(x[0], 2) || !(minimum(x) <= maximum(x)));
  m.add(implies(is_in(x[0], {1, 2}) && x[1] != x[2], if_then_else(parity(x), x[0], 1) == 1));
  m.add(only_if(x[0] == 1, all_different(x, {0, 0})));
  for (const Constraint& each :
       {Constraint(weighted_sum({1, 2, 3}, x) <= 9), all_equal(x), in_table(x, {{1, 1, kAnyValue}}),
        regular(x, {{0, 1, 0}}, 0, {0}), lex_less(x, ones), precedence(x, {1, 2}),
        count(x, {1}) >= 1, n_values(x) == 1, cardinality(x, {1}, {3}), arg_max(x) == 0,
        element(x, x[0]) == 1, inverse(x, x), circuit(x), cumulative(x, ones, ones, 2),
        no_overlap(x, ones), bin_packing(x, {1, 2, 3}, ones)}) {
    m.add(each);
  }
  m.maximize(x[0]);
  EXPECT_EQ(core::digest_of(detail::Access::data(m).model), 13901586946241575118U);
}

TEST_F(Files, PropagateWritesTheReducedProblem) {
  const Model model = Model::load("examples/chain.xml");
  const Propagation left = propagate(model, "ac3", {.output = path("reduced.xml")});
  const Model reduced = Model::load(path("reduced.xml"));
  EXPECT_EQ(count_solutions(reduced), count_solutions(model));
  const std::string name = model.variable_names().at(0);
  std::stop_source stopped;
  stopped.request_stop();
  EXPECT_EQ(propagate(reduced, "ac3", {.stop = stopped.get_token()}).domain(reduced.variable(name)),
            left.domain(model.variable(name)));
  for (const char* file : {"queens.xml", "queens.json"}) {
    EXPECT_EQ(propagate(queens_of(4), "ac3", {.output = path(file)}).status(),
              PropagationStatus::fixpoint);
    EXPECT_EQ(count_solutions(Model::load(path(file))), count_solutions(queens_of(4)));
  }
}

}  // namespace
}  // namespace tauten

// These tests are of what the loader adds for tasks on resources.
#include <gtest/gtest.h>

#include "cp/load/energy_rows.hpp"
#include "cp/load/loaded_model.hpp"
#include "cp/load/optional_tasks.hpp"
#include "cp/propagators/linear/relaxation_sources.hpp"
#include "propagators/tasks.hpp"

namespace tauten::core::testing {
namespace {

Condition row_is(Relation relation, Int value) {
  return {relation, Term::constant(value)};
}

// The last variable of the model is the makespan.
void post_with_energy(Lowering& to) {
  prepare_optional_tasks(to);
  for (const Constraint& constraint : to.model().constraints) to.post(constraint);
  LinearSum makespan = to.sum(Term::variable(static_cast<VarId>(to.model().variables.size() - 1)));
  makespan.normalise(to.engine().store());
  post_energy_rows(to.engine(), makespan);
}

// Some of three operations choose between two resources, or may be left out.
void sample_flexible_shop(Sampler& s) {
  Model& model = s.model;
  std::array<Cumulative, 2> resources;
  std::vector<Linear> ends;
  const bool sure = s.chance(70);
  for (int operation = 0; operation < 3; ++operation) {
    const Term start = s.operand(s.between(0, 1), 3);
    Linear& end = ends.emplace_back(Linear{{1}, {start}, row_is(Relation::le, -s.between(-1, 1))});
    const Term first = s.chance(80) ? model.add_variable({0, 1}) : Term::constant(1);
    const Term second = operation == 0 ? model.add_variable({0, 1})
                                       : model.expressions.make(Op::logical_not, {first});
    if (operation == 0)
      s.add(Linear{{1, 1}, {first, second}, row_is(sure ? Relation::eq : Relation::le, 1)});
    for (const std::size_t k : {0U, 1U}) {
      const Term length = model.expressions.make(
          Op::mul, {k == 0 ? first : second, Term::constant(s.between(1, 3))});
      resources[k].starts.push_back(start);
      resources[k].durations.push_back(length);
      resources[k].demands.push_back(Term::constant(s.between(1, 2)));
      end.coefficients.push_back(1);
      end.terms.push_back(length);
    }
  }
  s.add(NoOverlap{
      1, resources[0].starts, resources[0].durations, true,
      s.chance(50) ? nullptr : std::make_shared<const Setups>(Setups{1, {1}, {0, 0, 0}})});
  resources[1].condition = row_is(Relation::le, s.between(2, 3));
  s.add(resources[1]);
  const bool chained = s.chance(40);
  const Term makespan = model.add_variable({s.between(-1, 2), 7});
  for (std::size_t k = 0; k < ends.size(); ++k) {
    ends[k].coefficients.push_back(-1);
    ends[k].terms.push_back(k == 0 && chained ? ends[1].terms[0] : makespan);
    model.constraints.push_back({ends[k]});
  }
}

TEST(EnergyRows, KeepAllSolutions) {
  EXPECT_EQ(find_fault(sample_flexible_shop, {Claim::none, 60, post_with_energy}), "");
}

TEST(OptionalTasks, SizesAndStartsFromEquations) {
  const auto build = [](Sampler& s) {
    Model& model = s.model;
    const Terms present{model.add_variable({0, 1}), model.add_variable({0, 1})};
    const Terms starts{s.variable(0, 3), s.variable(0, 3), s.variable(0, 2)};
    const Term shared = s.variable(0, 3);
    const Term size = model.add_variable({0, 4});
    const auto literal = [&] {
      const Term lit = present[s.count(0, 1)];
      return s.chance(80) ? lit : model.expressions.make(Op::logical_not, {lit});
    };
    const auto product = [&](Term factor) {
      return model.expressions.make(Op::mul, {literal(), factor});
    };
    if (s.chance(50)) {
      s.add(Linear{{s.between(-4, 4), s.between(-2, 2)},
                   {present[1], size},
                   row_is(Relation::eq, s.between(-1, 1) * s.between(0, 3))});
    } else {
      s.add(Intension{model.expressions.make(Op::eq, {size, product(s.operand(2, 3))})});
    }
    for (int link = 0; link < 2; ++link) {
      const Int sign = s.chance(50) ? 1 : -1;
      Constraint tie{
          Linear{{sign, -sign}, {starts[0], shared}, row_is(Relation::eq, s.between(-1, 1))}};
      tie.guard = literal();
      if (link == 0 || s.chance(30)) model.constraints.push_back(tie);
    }
    s.add(
        NoOverlap{1, starts, {product(Term::constant(2)), size, Term::constant(2)}, s.chance(70)});
  };
  EXPECT_EQ(find_fault(build, {Claim::none, 60, post_with_energy}), "");
}

// Six operations take 4 on one machine or 8 on the other, after a head of 1 and before a tail of 2.
// At best the first machine takes four of them, which gives 1 + 16 + 2.
Int bound_of_flexible_shop(bool own_starts, const PresolveOptions& options = {}) {
  Model model;
  const Term makespan = model.add_variable({0, 1000});
  std::array<NoOverlap, 2> machines;
  for (int operation = 0; operation < 6; ++operation) {
    const Term start = model.add_variable({1, 1000});
    const Term duration = model.add_variable({0, 8});
    const Terms present = new_variables(model, 2, 0, 1);
    Terms lengths;
    for (const std::size_t k : {0U, 1U}) {
      const Int time = k == 0 ? 4 : 8;
      machines[k].origins.push_back(own_starts ? model.add_variable({0, 1000}) : start);
      lengths.push_back(own_starts
                            ? model.expressions.make(Op::mul, {present[k], Term::constant(time)})
                            : model.add_variable({0, time}));
      machines[k].lengths.push_back(lengths[k]);
      const auto if_present = [&](Term a, Term b) {
        const Term equal = model.expressions.make(Op::eq, {a, b});
        model.constraints.push_back(
            {Intension{model.expressions.make(Op::implies, {present[k], equal})}});
      };
      if (own_starts) {
        if_present(machines[k].origins.back(), start);
        if_present(duration, Term::constant(time));
      } else {
        model.constraints.push_back(
            {Linear{{time, -1}, {present[k], lengths[k]}, row_is(Relation::eq, 0)}});
      }
    }
    if (!own_starts)
      model.constraints.push_back({Linear{{1, 1}, lengths, {Relation::eq, duration}}});
    model.constraints.push_back({Linear{{1, 1}, present, row_is(Relation::eq, 1)}});
    model.constraints.push_back(
        {Linear{{1, 1, -1}, {start, duration, makespan}, row_is(Relation::le, -2)}});
  }
  for (const NoOverlap& machine : machines) model.constraints.push_back({machine});

  const Presolved presolved = presolve(model, options);
  LoadedModel loaded(presolved, {});
  loaded.engine.cache<RelaxationSources>().enable();
  prepare_optional_tasks(loaded.lowering);
  loaded.post_all();
  LinearSum objective = LinearSum().add(1, loaded.view_of(makespan.id()));
  objective.normalise(loaded.engine.store());
  post_energy_rows(loaded.engine, objective);
  EXPECT_EQ(loaded.engine.propagate(), fixpoint::Status::fixpoint);
  return loaded.view_of(makespan.id()).min();
}

TEST(EnergyRows, BoundAFlexibleShopHoweverItIsWritten) {
  EXPECT_EQ(bound_of_flexible_shop(false), 19);
  EXPECT_EQ(bound_of_flexible_shop(true), 19);
  EXPECT_EQ(bound_of_flexible_shop(true, {.mode = PresolveMode::all_solutions, .reduce = true}),
            19);
}

TEST(EnergyRows, BoundAProject) {
  Model model;
  const Terms starts = new_variables(model, 9, 2, 1000);
  const Term makespan = model.add_variable({0, 1000});
  for (const Term start : starts)
    model.constraints.push_back({Linear{{1, -1}, {start, makespan}, row_is(Relation::le, -6)}});
  model.constraints.push_back({Cumulative{starts, Terms(9, Term::constant(5)),
                                          Terms(9, Term::constant(2)), row_is(Relation::le, 6)}});
  Engine engine;
  engine.cache<RelaxationSources>().enable();
  VariableMapping mapping(model, engine);
  Lowering lowering(model, engine, mapping);
  post_with_energy(lowering);
  EXPECT_EQ(mapping.integer(makespan.id()).min(), 2 + 15 + 1);
}

}  // namespace
}  // namespace tauten::core::testing

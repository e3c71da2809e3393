// What CP-SAT's users spell out is recovered, and near misses are left as they are.
#include <gtest/gtest.h>

#include <algorithm>

#include "presolve/presolve.hpp"
#include "presolve/sample_rows.hpp"

namespace tauten::core::testing {
namespace {

class Encodings : public ::testing::Test {
 protected:
  void add(Term guard, const Terms& terms, Relation relation, Int side,
           std::vector<Int> weights = {}) {
    Constraint row = row_on(terms, std::move(weights), relation, side);
    row.guard = guard;
    model.constraints.push_back(std::move(row));
  }

  Term negation(Term literal) { return model.expressions.make(Op::logical_not, {literal}); }

  Presolved reduced() { return presolve(model, {.reduce = true}); }

  std::ptrdiff_t reified_rows() {
    const Model after = reduced().model;
    return std::count_if(after.constraints.begin(), after.constraints.end(),
                         std::mem_fn(&Constraint::reified));
  }

  Model model;
  const Term x = model.add_variable({0, 9});
  const Term y = model.add_variable({0, 9});
  const Terms b{model.add_variable({0, 1}), model.add_variable({0, 1}), model.add_variable({0, 1})};
};

TEST_F(Encodings, OppositeHalvesMakeOneReifiedRow) {
  add(b[0], {x, y}, Relation::le, 2, {1, -1});
  add(negation(b[0]), {y, x}, Relation::le, -3, {1, -1});
  EXPECT_EQ(reified_rows(), 1);
  EXPECT_EQ(reduced().model.constraints.size(), 1U);
  EXPECT_TRUE(reduced().defined[b[0].id()]);
}

TEST_F(Encodings, HalvesThatOverlapOrLeaveAGapStayApart) {
  for (const std::size_t k : {0U, 1U}) {
    add(b[k], {x, y}, Relation::le, 5);
    add(negation(b[k]), {x, y}, Relation::ge, k == 0 ? 5 : 7);
  }
  EXPECT_EQ(reified_rows(), 0);
}

TEST_F(Encodings, BooleansThatPinDifferentValuesAreThoseValues) {
  model.constraints.push_back({AllDifferent{{x, y}}});
  add({}, b, Relation::eq, 1);
  for (const Int k : {0, 1, 2}) add(b[static_cast<std::size_t>(k)], {x}, Relation::eq, 3 * k);
  EXPECT_EQ(reified_rows(), 3);
  EXPECT_EQ(reduced().model.variables[x.id()].domain.values(), (std::vector<Int>{0, 3, 6}));
}

TEST_F(Encodings, AWeightedSumOfOneHotBooleansIsAnEncodingIfItsValuesMatter) {
  add({}, b, Relation::eq, 1);
  add({}, {x, b[1], b[2]}, Relation::eq, 1, {1, -4, -7});
  EXPECT_EQ(reified_rows(), 0);
  model.constraints.push_back({AllDifferent{{x, y}}});
  EXPECT_EQ(reified_rows(), 3);
  EXPECT_EQ(reduced().model.variables[x.id()].domain.values(), (std::vector<Int>{1, 5, 8}));
}

TEST_F(Encodings, ATrueGuardFreesAnAliasAndAFalseOneDropsItsConstraint) {
  add({}, {b[0]}, Relation::eq, 1);
  add(b[0], {b[1]}, Relation::eq, 1);
  add(model.expressions.make(Op::logical_and, {b[0], b[1]}), {x, y}, Relation::eq, 2, {1, -1});
  model.constraints.push_back({AllDifferent{{x, x}}, {}, negation(b[1])});
  const Presolved after = reduced();
  EXPECT_EQ(after.model.constraints.size(), 0U);
  EXPECT_EQ(after.postsolve.alias_of(x.id()).root, after.postsolve.alias_of(y.id()).root);
}

TEST_F(Encodings, ACycleOfImplicationsMergesItsLiterals) {
  add(b[0], {b[1]}, Relation::eq, 0);
  model.constraints.push_back({Clause{{b[1], b[2]}, {}}});
  add({}, {b[2], b[0]}, Relation::le, 0, {1, -1});
  const Presolved after = reduced();
  for (const std::size_t k : {1U, 2U}) {
    EXPECT_EQ(after.postsolve.alias_of(b[k].id()).root, b[0].id());
    EXPECT_EQ(after.postsolve.alias_of(b[k].id()).sign, k == 1 ? -1 : 1);
  }
}

TEST_F(Encodings, BoxesAtFixedTimesShareMachinesWhereTheyOverlap) {
  const auto fixed = Term::constant;
  const Term z = model.add_variable({0, 9});
  model.constraints.push_back(
      {NoOverlap{2,
                 {fixed(0), x, fixed(2), y, fixed(3), z},
                 {fixed(3), fixed(4), fixed(5), fixed(4), fixed(1), fixed(4)}}});
  const Model after = reduced().model;
  ASSERT_EQ(after.constraints.size(), 2U);
  EXPECT_EQ(std::get<NoOverlap>(after.constraints[0].body).origins, (Terms{x, y}));
  EXPECT_EQ(std::get<NoOverlap>(after.constraints[1].body).origins, (Terms{y, z}));
}

TEST_F(Encodings, TheIndexOfAMatrixKeepsHoles) {
  const Term index = model.add_variable({0, 99});
  add({}, {index, x, y}, Relation::eq, 0, {1, -10, -1});
  EXPECT_EQ(reduced().model.constraints[0].strength, Strength::automatic);
  model.constraints.push_back({Element{Terms(100, b[0]), {{index, 0, 100}}, {Relation::eq, b[1]}}});
  EXPECT_EQ(reduced().model.constraints[0].strength, Strength::domain);
}

}  // namespace
}  // namespace tauten::core::testing

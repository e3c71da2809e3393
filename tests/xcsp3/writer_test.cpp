#include <gtest/gtest.h>

#include <random>

#include "formats/xcsp3/builder.hpp"
#include "model/decomposition.hpp"
#include "model/names.hpp"
#include "tauten/error.hpp"
#include "xcsp3/support.hpp"

namespace tauten::core::xcsp3_test {
namespace {

/// Models of one constraint, with all that a model may hold and a file may not: constants and
/// partial expressions anywhere, empty lists, guards.
class OddModels {
 public:
  explicit OddModels(unsigned seed) : random_(seed) {}

  Model draw(std::size_t kind) {
    model_ = {};
    model_.add_variable({0, 1});
    model_.add_variable(IntSet::of_ranges({{-1, 1}, {3, 3}}));
    model_.add_variable({0, 2});
    model_.add_variable({0, 2});
    Constraint constraint{kind < 10 ? simple_body(kind) : indexed_body(kind)};
    if (coin()) constraint.guard = truth();
    constraint.reified = kind < 3 && !constraint.guard.is_none() && coin();
    model_.constraints.push_back(std::move(constraint));
    return std::move(model_);
  }

 private:
  Int pick(Int min, Int max) { return min + static_cast<Int>(random_() % (max - min + 1)); }
  bool coin() { return pick(0, 1) == 1; }
  IntSet set() {
    return IntSet::of_ranges({{pick(-20, 1), pick(-2, 1)}, {pick(1, 3), pick(0, 3)}});
  }

  template <class Item>
  std::vector<Item> several(Int count, Item (OddModels::*one)()) {
    std::vector<Item> items;
    while (count-- > 0) items.push_back((this->*one)());
    return items;
  }
  Int value() { return pick(-1, 2); }
  Terms terms(Int count) { return several(count, &OddModels::term); }

  Term term() {
    const Int choice = pick(0, 9);
    if (choice < 2) return Term::constant(value());
    if (choice < 9 || depth_ > 1) return Term::variable(static_cast<VarId>(pick(0, 3)));
    return node();
  }

  Term node() {
    const auto op = static_cast<Op>(pick(0, static_cast<Int>(Op::implies)));
    Int count = 2;
    if (op == Op::neg || op == Op::abs || op == Op::logical_not || op == Op::member) count = 1;
    if (op == Op::add || op == Op::mul || op == Op::nvalues) count = pick(0, 3);
    if (op >= Op::logical_and && op <= Op::logical_xor) count = pick(0, 3);
    if (op == Op::min || op == Op::max) count = pick(1, 3);
    if (op == Op::eq || op == Op::ne || op == Op::iff) count = pick(2, 3);
    if (op == Op::if_then_else) count = 3;
    ++depth_;
    const Terms operands = terms(count);
    --depth_;
    return op == Op::member ? model_.expressions.make_member(operands[0], set())
                            : model_.expressions.make(op, operands);
  }

  Term truth() {
    if (coin()) return Term::variable(0);
    return coin() ? Term::constant(pick(0, 1)) : model_.expressions.make(Op::lt, {term(), term()});
  }

  Condition condition() {
    const auto relation = coin() ? Relation::eq : static_cast<Relation>(pick(0, 7));
    return relation >= Relation::in ? Condition{relation, {}, set()}
                                    : Condition{relation, term(), {}};
  }
  std::vector<Condition> conditions(Int count) { return several(count, &OddModels::condition); }

  Table table() {
    const Int arity = pick(1, 3);
    Tuples tuples{static_cast<std::size_t>(arity), several(arity * pick(0, 4), &OddModels::value)};
    std::replace(tuples.cells.begin(), tuples.cells.end(), value(), Tuples::kAny);
    return {terms(arity), std::make_shared<Tuples>(tuples), coin()};
  }

  Regular regular(Int size) {
    const auto state = [&] { return static_cast<std::uint32_t>(pick(0, 1)); };
    Automaton automaton{2, state(), {}, {}};
    for (Int i = pick(0, 2); i > 0; --i) automaton.accepting.push_back(state());
    for (Int i = pick(0, 9); i > 0; --i)
      automaton.transitions.push_back({state(), state(), value()});
    return {terms(size), std::make_shared<Automaton>(automaton)};
  }

  Element element() {
    Element body{{}, {}, condition()};
    Int cells = 1;
    for (Int axes = pick(0, 3); axes > 0; --axes) {
      body.axes.push_back({term(), pick(-1, 1), pick(0, 3)});
      cells *= body.axes.back().size;
    }
    body.cells = terms(cells);
    return body;
  }

  Body simple_body(std::size_t kind) {
    const Int n = pick(0, 3);
    if (kind == 0) return Intension{node()};
    if (kind == 1) return Linear{several(n, &OddModels::value), terms(n), condition()};
    if (kind == 2)
      return Clause{several(n, &OddModels::truth), several(pick(0, 1), &OddModels::truth)};
    if (kind == 3) return table();
    if (kind == 4) return AllDifferent{terms(n), set()};
    if (kind == 5) return AllEqual{terms(n)};
    if (kind == 6) return Lex{terms(n), terms(pick(0, 3)), coin()};
    if (kind == 7) return Precedence{terms(n), several(pick(0, 3), &OddModels::value), coin()};
    if (kind == 8) return regular(n);
    return Count{terms(n), terms(pick(0, 2)), condition()};
  }

  Body indexed_body(std::size_t kind) {
    const Int n = pick(0, 3);
    const Int k = pick(0, 2);
    if (kind == 10) return NValues{terms(n), set(), condition()};
    if (kind == 11) return Cardinality{terms(n), terms(k), conditions(k), coin()};
    if (kind == 12)
      return ArgExtremum{terms(n), coin(), static_cast<Rank>(k), value(), condition()};
    if (kind == 13) return element();
    if (kind == 14) return Inverse{terms(k), terms(n), pick(0, 1), pick(0, 1)};
    if (kind == 15) return Circuit{terms(n), pick(0, 1), coin(), coin() ? term() : Term()};
    if (kind == 16) return Cumulative{terms(n), terms(n), terms(n), condition()};
    if (kind == 17) {
      return NoOverlap{static_cast<std::size_t>(k + 1), terms(n * (k + 1)), terms(n * (k + 1)),
                       coin()};
    }
    if (kind == 21) return Reservoir{terms(n), terms(n), coin() ? term() : Term(), term()};
    return BinPacking{terms(n), several(n, &OddModels::value), pick(0, 1),
                      coin() ? conditions(k + 1) : std::vector(k, condition()), coin()};
  }

  std::mt19937 random_;
  Model model_;
  int depth_ = 0;
};

bool is_unwritable(std::size_t kind) {
  return kind == Body(Custom{}).index() || kind == Body(ArcCircuit{}).index();
}

TEST(Xcsp3Logic, EveryBodyHasItsPredicate) {
  OddModels models(2);
  const ReadOptions options;
  for (std::size_t kind = 0; kind < std::variant_size_v<Body>; ++kind) {
    // The reader gives these two no negative length, and OddModels does.
    const bool has_lengths =
        kind == Body(Cumulative{}).index() || kind == Body(NoOverlap{}).index();
    for (int round = 0; round < 60 && !is_unwritable(kind) && !has_lengths; ++round) {
      xcsp3::Builder in("", options);
      in.model = models.draw(kind);
      const std::vector<Assignment> wanted = solutions_of(in.model);
      const Constraint constraint = in.model.constraints[0];
      in.model.constraints.truncate(0);
      in.require(predicate_of(in, {&constraint, 1}));
      in.post_definitions(in.source);
      ASSERT_TRUE(solutions_of(in.model, 4) == wanted) << kBodyNames.at(kind) << ' ' << round;
    }
  }
}

TEST(Xcsp3Writer, EveryBodyKeepsItsSolutions) {
  OddModels models(1);
  for (std::size_t kind = 0; kind < std::variant_size_v<Body>; ++kind) {
    if (is_unwritable(kind)) continue;
    int telling = 0;
    for (int round = 0; round < 250; ++round) {
      const Model model = models.draw(kind);
      ASSERT_EQ(model.constraints[0].body.index(), kind);
      const std::vector<Assignment> wanted = solutions_of(model);
      const std::string text = written(model, unreduced(model));
      SCOPED_TRACE(text);
      ASSERT_TRUE(solutions_of(read_text(text), model.variables.size()) == wanted);
      telling += !wanted.empty() && wanted.size() < 72 ? 1 : 0;
    }
    EXPECT_GT(telling, 30) << kind;
  }
}

TEST(Xcsp3Writer, ReducedDomainsAndRelationsAreKept) {
  const Model model =
      read_text(instance(array_x("[3]", "0..3"), "<intension>lt(x[0],x[2])</intension>"));
  Closure closure = unreduced(model);
  closure.variables[2].domain = {2, 2};
  closure.for_each_relation = [](const auto& visit) { visit({{0, 1}, {2, {0, 3, 1, 1, 2, 0}}}); };
  EXPECT_EQ(solutions_of(read_text(written(model, closure))),
            (std::vector<Assignment>{{0, 3, 2}, {1, 1, 2}}));
  closure = {};
  closure.inconsistent = true;
  EXPECT_TRUE(solutions_of(read_text(written(model, closure))).empty());
}

TEST(Xcsp3Writer, ASymbolThatNoDomainKeepsCanStillBeNamed) {
  const Model model =
      read_text(instance("<array id='s' size='[2]' type='symbolic'>red green blue</array>",
                         "<intension>ne(s[0],red)</intension><intension>ne(s[1],blue)</intension>"
                         "<extension><list>s[]</list><conflicts>(green,green)(*,red)(pink,*)</"
                         "conflicts></extension>"));
  Closure closure = unreduced(model);
  closure.variables[0].domain = closure.variables[1].domain = {1, 2};
  const Model again = read_text(written(model, closure));
  const std::vector<Assignment> solutions = solutions_of(again);
  ASSERT_EQ(solutions.size(), 1U);
  EXPECT_EQ(again.symbols[solutions[0][0]], "blue");
  EXPECT_EQ(again.symbols[solutions[0][1]], "green");
}

TEST(Xcsp3Writer, FlatZincArraysKeepTheirIndicesAndNamesBecomeIdentifiers) {
  Model model;
  model.format = Format::flatzinc;
  const Term a = model.add_variable({1, 2});
  const Term hidden = model.add_variable({0, 9});
  model.variables[1].name = "_q";
  model.declarations = {{"q", {{1, 3}}, {a, Term::constant(7), a}}, {"<q", {}, {a}}};
  model.constraints.push_back({Linear{{3}, {a}, {Relation::eq, hidden, {}}}});
  const Model again = read_text(written(model, unreduced(model)));
  std::vector<std::string> names;
  for_each_cell(again,
                [&](const std::string& name, Term, const Declaration&) { names.push_back(name); });
  EXPECT_EQ(names, (std::vector<std::string>{"q[1]", "q[2]", "q[3]", "v_q", "v_q_1"}));
  EXPECT_EQ(solutions_of(again), (std::vector<Assignment>{{1, 7, 1, 1, 3}, {2, 7, 2, 2, 6}}));
}

TEST(Xcsp3Writer, RefusesByNameBeforeWritingAnything) {
  Model model;
  const Term x = model.add_variable({0, 1});
  const IntSet wide = IntSet::of_ranges({{0, 0}, {2, 1'000'000'000}});
  model.constraints.push_back({Count{{x}, {x}, {Relation::in, {}, wide}}, {12, 0}});
  try {
    write_xcsp3(model, unreduced(model), [](std::string_view) { ADD_FAILURE(); });
    FAIL();
  } catch (const UnsupportedError& error) {
    EXPECT_EQ(error.line(), 12U);
  }
}

}  // namespace
}  // namespace tauten::core::xcsp3_test

// This file translates all constraints but those on intervals and reservoirs.
#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "formats/cpsat/translator.hpp"

namespace tauten::core::cpsat {
namespace {

using Kind = proto::ConstraintProto::ConstraintCase;

LinearExpr negated(LinearExpr sum) {
  for (LinearTerm& each : sum) each.weight = -each.weight;
  return sum;
}

bool are_equal(const LinearExpr& a, const LinearExpr& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](LinearTerm x, LinearTerm y) {
    return x.weight == y.weight && x.term == y.term;
  });
}

void describe_literals(Translator& to, std::string_view kind, const References& literals) {
  if (!to.wants_text()) return;
  std::string text;
  for (int k = 0; k < literals.size() && text.size() <= kLongestText; ++k)
    text += (k == 0 ? "" : ", ") + to.name_of(literals[k]);
  to.set_text(fmt::format("{}({})", kind, text));
}

void translate_and(Translator& to, const proto::Literals& given) {
  const Terms literals = to.literals(to.known(given).literals());
  to.charge(Wide{sizeof(Constraint) + 8 * to.enforcement().size()} * literals.size());
  for (const Term literal : literals) to.post_clause({literal});
  if (literals.size() > 1) describe_literals(to, "all", given.literals());
}

void translate_count(Translator& to, const proto::Literals& given, Relation relation) {
  Terms literals = to.literals(to.known(given).literals());
  std::vector<Int> ones(literals.size(), 1);
  to.post(Linear{std::move(ones), std::move(literals), {relation, Term::constant(1)}});
}

/// CP-SAT writes a minimum as the maximum of negations, and an absolute value as max(x, -x).
void translate_max(Translator& to, const proto::Function& function) {
  LinearExpr target = to.sum(to.known(function).target());
  std::vector<LinearExpr> sums;
  for (const proto::Expression& each : function.exprs()) sums.push_back(to.sum(each));
  if (sums.empty()) return to.post_clause({});
  const auto is_negated = [](const LinearExpr& sum) {
    return !sum.empty() && sum[0].term.is_variable() && sum[0].weight < 0;
  };
  const bool is_absolute = sums.size() == 2 && are_equal(sums[0], negated(sums[1]));
  const bool is_minimum =
      !is_absolute && (is_negated(target) || std::all_of(sums.begin(), sums.end(), is_negated));
  if (is_absolute) sums.pop_back();
  Terms operands;
  for (const LinearExpr& sum : sums) operands.push_back(to.term(is_minimum ? negated(sum) : sum));
  if (is_minimum) target = negated(std::move(target));
  const Op op = is_absolute ? Op::abs : is_minimum ? Op::min : Op::max;
  to.post(Intension{to.make(Op::eq, {to.term(target), to.make(op, operands)})});
}

void translate_arithmetic(Translator& to, const proto::Function& function, Op op) {
  const Terms operands = to.terms(to.known(function).exprs());
  if (op != Op::mul && operands.size() != 2)
    to.fail(fmt::format("it takes 2 expressions, not {}", operands.size()));
  if (op == Op::mod && to.range(to.sum(function.exprs(1))).first <= 0)
    to.fail("the modulus must have positive values only");
  const Term value = operands.empty()       ? Term::constant(1)
                     : operands.size() == 1 ? operands[0]
                                            : to.make(op, operands);
  to.post(Intension{to.make(Op::eq, {to.term(function.target()), value})});
}

void translate_element(Translator& to, const proto::Element& element) {
  const bool has_expressions = to.known(element).has_linear_index() ||
                               element.has_linear_target() || !element.exprs().empty();
  if (has_expressions && (!element.vars().empty() || element.index() != 0 || element.target() != 0))
    to.fail("it has both variables and expressions");
  Terms cells = to.terms(element.exprs(), element.vars());
  if (cells.empty()) return to.post_clause({});
  const Term index = has_expressions ? to.term(element.linear_index()) : to.term(element.index());
  const Term target =
      has_expressions ? to.term(element.linear_target()) : to.term(element.target());
  const Int size = std::ssize(cells);
  to.post(Element{std::move(cells), {{index, 0, size}}, {Relation::eq, target}});
}

void translate_table(Translator& to, const proto::Table& table) {
  Terms scope = to.terms(to.known(table).exprs(), table.vars());
  const std::span<const std::int64_t> values(table.values().data(),
                                             static_cast<std::size_t>(table.values_size()));
  if (scope.empty() && values.empty()) return;
  if (scope.empty() || values.size() % scope.size() != 0)
    to.fail(fmt::format("{} values are no tuples of {}", values.size(), scope.size()));
  auto tuples = std::make_shared<Tuples>(Tuples{scope.size()});
  tuples->cells.reserve(values.size());
  for (std::size_t first = 0; first < values.size(); first += scope.size()) {
    const auto row = values.subspan(first, scope.size());
    if (std::all_of(row.begin(), row.end(), representable))
      tuples->cells.insert(tuples->cells.end(), row.begin(), row.end());
  }
  to.post(Table{std::move(scope), std::move(tuples), !table.negated()});
}

void translate_automaton(Translator& to, const proto::Automaton& given) {
  Terms word = to.terms(to.known(given).exprs(), given.vars());
  const int count = given.transition_tail_size();
  to.require_equal_lengths(count, given.transition_head_size(), "the tails and the heads");
  to.require_equal_lengths(count, given.transition_label_size(), "the tails and the labels");
  std::unordered_map<Int, std::uint32_t> numbers;
  const auto number = [&](Int state) {
    return numbers.try_emplace(state, static_cast<std::uint32_t>(numbers.size())).first->second;
  };
  auto automaton = std::make_shared<Automaton>();
  automaton->start = number(given.starting_state());
  for (const Int state : std::set(given.final_states().begin(), given.final_states().end()))
    automaton->accepting.push_back(number(state));
  std::map<std::pair<Int, Int>, Int> heads;
  for (int k = 0; k < count; ++k) {
    const Int tail = given.transition_tail(k);
    const Int head = given.transition_head(k);
    const Int label = given.transition_label(k);
    const auto [entry, is_new] = heads.try_emplace({tail, label}, head);
    if (entry->second != head)
      to.fail(fmt::format("state {} has two transitions with the label {}", tail, label));
    if (is_new && representable(label))
      automaton->transitions.push_back({number(tail), number(head), label});
  }
  automaton->states = static_cast<std::uint32_t>(numbers.size());
  to.post(Regular{std::move(word), std::move(automaton)});
}

void translate_inverse(Translator& to, const proto::Inverse& inverse) {
  to.require_equal_lengths(to.known(inverse).f_direct_size(), inverse.f_inverse_size(),
                           "f_direct and f_inverse");
  to.post(Inverse{to.terms({}, inverse.f_direct()), to.terms({}, inverse.f_inverse())});
}

template <class Graph>
void translate_arcs(Translator& to, const Graph& given, bool multiple) {
  to.require_equal_lengths(to.known(given).tails_size(), given.heads_size(), "tails and heads");
  to.require_equal_lengths(given.tails_size(), given.literals_size(), "tails and literals");
  if (given.tails().empty()) return;
  std::vector<std::int32_t> nodes(given.tails().begin(), given.tails().end());
  nodes.insert(nodes.end(), given.heads().begin(), given.heads().end());
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  if (multiple && (nodes.front() != 0 || nodes.back() != std::ssize(nodes) - 1))
    to.fail("the nodes must count from 0, and each must have an arc");
  const auto number = [&](std::int32_t node) {
    return static_cast<std::uint32_t>(std::lower_bound(nodes.begin(), nodes.end(), node) -
                                      nodes.begin());
  };
  ArcCircuit graph{
      static_cast<std::uint32_t>(nodes.size()), {}, to.literals(given.literals()), multiple};
  std::vector<bool> has_loop(nodes.size());
  for (int k = 0; k < given.tails_size(); ++k) {
    const auto [tail, head] =
        graph.arcs.emplace_back(ArcCircuit::Arc{number(given.tails(k)), number(given.heads(k))});
    if (tail != head) continue;
    if (multiple && tail == 0) to.fail("node 0 cannot have a loop");
    if (has_loop[tail]) to.fail(fmt::format("node {} has two loops", given.tails(k)));
    has_loop[tail] = true;
  }
  to.post(std::move(graph));
  if (to.wants_text()) describe_literals(to, multiple ? "routes" : "circuit", given.literals());
}

}  // namespace

void translate(Translator& to, const proto::ConstraintProto& constraint) {
  switch (constraint.constraint_case()) {
    case Kind::kBoolOr:
      return to.post_clause(to.literals(to.known(constraint.bool_or()).literals()));
    case Kind::kBoolAnd:
      return translate_and(to, constraint.bool_and());
    case Kind::kBoolXor:
      return to.post(Intension{
          to.make(Op::logical_xor, to.literals(to.known(constraint.bool_xor()).literals()))});
    case Kind::kAtMostOne:
      return translate_count(to, constraint.at_most_one(), Relation::le);
    case Kind::kExactlyOne:
      return translate_count(to, constraint.exactly_one(), Relation::eq);
    case Kind::kIntDiv:
      return translate_arithmetic(to, constraint.int_div(), Op::div);
    case Kind::kIntMod:
      return translate_arithmetic(to, constraint.int_mod(), Op::mod);
    case Kind::kIntProd:
      return translate_arithmetic(to, constraint.int_prod(), Op::mul);
    case Kind::kLinMax:
      return translate_max(to, constraint.lin_max());
    case Kind::kLinear: {
      const proto::Linear& linear = to.known(constraint.linear());
      return to.post_in_domain(to.sum(linear.vars(), linear.coeffs()), linear.domain());
    }
    case Kind::kAllDiff:
      return to.post(AllDifferent{to.terms(to.known(constraint.all_diff()).exprs())});
    case Kind::kElement:
      return translate_element(to, constraint.element());
    case Kind::kTable:
      return translate_table(to, constraint.table());
    case Kind::kAutomaton:
      return translate_automaton(to, constraint.automaton());
    case Kind::kInverse:
      return translate_inverse(to, constraint.inverse());
    case Kind::kCircuit:
      return translate_arcs(to, constraint.circuit(), false);
    case Kind::kRoutes:
      return translate_arcs(to, constraint.routes(), true);
    case Kind::kInterval:
      return translate(to, constraint.interval());
    case Kind::kNoOverlap:
      return translate(to, constraint.no_overlap());
    case Kind::kNoOverlap2D:
      return translate(to, constraint.no_overlap_2d());
    case Kind::kCumulative:
      return translate(to, constraint.cumulative());
    case Kind::kReservoir:
      return translate(to, constraint.reservoir());
    case Kind::kDummyConstraint:
      to.refuse("this kind, which only serves CP-SAT's own tests,");
    case Kind::CONSTRAINT_NOT_SET:
      return;
  }
}

}  // namespace tauten::core::cpsat

#include "model/decomposition.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <unordered_set>

#include "model/scope.hpp"

namespace tauten::core {
namespace {

/// Each case gives the rules that together define a body whose operands are all defined. No length
/// or demand is negative.
class Decomposer {
 public:
  explicit Decomposer(ExpressionBuilder& in) : in_(in) {}

  Term all(const Terms& rules) {
    return rules.empty() ? number(1) : in_.join(Op::logical_and, rules);
  }

  /// Returns rules that say that the operands are defined, as those of a global constraint must be.
  Terms defined(const Body& body) {
    Terms operands;
    for_each_operand({body}, [&](Term term) { operands.push_back(term); });
    Terms rules;
    for (const Term term : operands) {
      if (may_be_undefined(term)) rules.push_back(equal(term, term));
    }
    return rules;
  }

  Terms operator()(const Linear& c) {
    Terms products = c.terms;
    for (std::size_t i = 0; i < products.size(); ++i) {
      if (c.coefficients[i] != 1) products[i] = times(number(c.coefficients[i]), products[i]);
    }
    return {in_.test(total(products), c.condition)};
  }

  Terms operator()(const Clause& c) {
    Terms cases = c.positive;
    for (const Term term : c.negative) cases.push_back(negated(term));
    return {any(cases)};
  }

  Terms operator()(const Table& c) {
    Terms rows;
    for (std::size_t row = 0; row < c.tuples->rows(); ++row) {
      Terms matches;
      for (std::size_t i = 0; i < c.scope.size(); ++i) {
        const Int cell = c.tuples->cells[row * c.scope.size() + i];
        if (cell != Tuples::kAny) matches.push_back(equal(c.scope[i], number(cell)));
      }
      rows.push_back(all(matches));
    }
    return {c.supports ? any(rows) : negated(any(rows))};
  }

  Terms operator()(const AllDifferent& c) {
    Terms rules;
    for (std::size_t i = 1; i < c.terms.size(); ++i) {
      const Term fresh = is_first_of_its_value(c.terms, i);
      rules.push_back(c.except.empty() ? fresh : any({in_.member(c.terms[i], c.except), fresh}));
    }
    return rules;
  }

  Terms operator()(const AllEqual& c) {
    return c.terms.size() < 2 ? Terms() : Terms{in_.make(Op::eq, c.terms)};
  }

  /// The left list is greater nowhere, unless it was less before.
  Terms operator()(const Lex& c) {
    Terms rules;
    Terms less;
    for (std::size_t i = 0; i < std::min(c.left.size(), c.right.size()); ++i) {
      rules.push_back(any({any(less), in_.make(Op::le, {c.left[i], c.right[i]})}));
      less.push_back(in_.make(Op::lt, {c.left[i], c.right[i]}));
    }
    if (c.left.size() + (c.strict ? 1 : 0) > c.right.size()) rules.push_back(any(less));
    return rules;
  }

  Terms operator()(const Precedence& c) {
    Terms rules;
    Terms earlier;
    for (std::size_t k = 0; k < c.values.size(); ++k) {
      const Terms own = equalities(c.terms, number(c.values[k]));
      if (c.covered) rules.push_back(any(own));
      for (std::size_t i = 0; i < own.size() && k > 0; ++i) {
        rules.push_back(implies(own[i], any({earlier.begin(), earlier.begin() + i})));
      }
      earlier = own;
    }
    return rules;
  }

  /// Each state has a variable that says whether the letters so far can lead to it.
  Terms operator()(const Regular& c) {
    std::map<std::uint32_t, Term> reached{{c.automaton->start, number(1)}};
    for (const Term letter : c.terms) {
      std::map<std::uint32_t, Terms> ways;
      in_.charge(c.automaton->transitions.size(), 1);
      for (const Automaton::Transition& move : c.automaton->transitions) {
        const auto from = reached.find(move.from);
        if (from == reached.end()) continue;
        ways[move.to].push_back(all({from->second, equal(letter, number(move.value))}));
      }
      reached.clear();
      for (const auto& entry : ways) reached[entry.first] = in_.define(any(entry.second), {0, 1});
    }
    Terms accepted;
    for (const std::uint32_t state : c.automaton->accepting) {
      if (reached.contains(state)) accepted.push_back(reached[state]);
    }
    return {any(accepted)};
  }

  Terms operator()(const Count& c) {
    Terms hits;
    for (const Term term : c.terms) hits.push_back(any(equalities(c.values, term)));
    return {in_.test(total(hits), c.condition)};
  }

  Terms operator()(const NValues& c) {
    Terms firsts;
    for (std::size_t i = 0; i < c.terms.size(); ++i) {
      const Term fresh = is_first_of_its_value(c.terms, i);
      firsts.push_back(c.except.empty() ? fresh
                                        : all({negated(in_.member(c.terms[i], c.except)), fresh}));
    }
    return {in_.test(total(firsts), c.condition)};
  }

  Terms operator()(const Cardinality& c) {
    Terms rules;
    for (std::size_t k = 0; k < c.values.size(); ++k) {
      rules.push_back(in_.test(total(equalities(c.terms, c.values[k])), c.occurs[k]));
    }
    for (std::size_t i = 0; i < c.terms.size() && c.closed; ++i) {
      rules.push_back(any(equalities(c.values, c.terms[i])));
    }
    return rules;
  }

  Terms operator()(const ArgExtremum& c) {
    Terms cases;
    for (std::size_t i = 0; i < c.terms.size(); ++i) {
      Terms wins{in_.test(number(Wide{c.first_index} + i), c.condition)};
      for (std::size_t j = 0; j < c.terms.size(); ++j) {
        const Op op = c.rank == (j < i ? Rank::first : Rank::last) ? Op::lt : Op::le;
        if (j != i)
          wins.push_back(in_.make(op, {c.terms[c.greatest ? j : i], c.terms[c.greatest ? i : j]}));
      }
      cases.push_back(all(wins));
    }
    return {any(cases)};
  }

  Terms operator()(const Element& c) {
    Terms cases;
    for (Int cell = 0; cell < std::ssize(c.cells); ++cell) {
      Terms chosen{in_.test(c.cells[cell], c.condition)};
      Int rest = cell;
      for (auto axis = c.axes.rbegin(); axis != c.axes.rend(); rest /= axis->size, ++axis) {
        chosen.push_back(equal(axis->index, number(Wide{axis->first} + rest % axis->size)));
      }
      cases.push_back(all(chosen));
    }
    return {any(cases)};
  }

  Terms operator()(const Inverse& c) {
    Terms rules;
    for (std::size_t i = 0; i < c.forward.size(); ++i) {
      Terms cases;
      for (std::size_t j = 0; j < c.backward.size(); ++j) {
        cases.push_back(all({equal(c.forward[i], number(Wide{c.backward_first} + j)),
                             equal(c.backward[j], number(Wide{c.forward_first} + i))}));
      }
      rules.push_back(any(cases));
    }
    return rules;
  }

  /// The successors are a permutation, and a walk from the first node that moves meets all that do.
  Terms operator()(const Circuit& c) {
    const Terms& next = c.successors;
    const auto node = [&](std::size_t i) { return number(Wide{c.first_index} + i); };
    Terms rules;
    Terms moves;
    Terms firsts;
    for (std::size_t i = 0; i < next.size(); ++i) {
      rules.push_back(any(equalities(next, node(i))));
      const Term own = in_.make(Op::ne, {next[i], node(i)});
      firsts.push_back(all({own, negated(any(moves))}));
      moves.push_back(own);
    }
    const std::vector<Terms> met = walk(c, firsts);
    for (std::size_t j = 0; j < next.size(); ++j) rules.push_back(implies(moves[j], any(met[j])));
    if (!c.allow_empty) rules.push_back(any(moves));
    if (!c.length.is_none()) rules.push_back(equal(total(moves), c.length));
    return rules;
  }

  /// The load changes only where a task starts or ends.
  Terms operator()(const Cumulative& c) {
    const bool upper_limit = c.condition.relation <= Relation::le;
    Terms ends;
    for (std::size_t i = 0; i < c.starts.size(); ++i) {
      ends.push_back(total({c.starts[i], c.durations[i]}));
    }
    Terms rules;
    if (upper_limit) rules.push_back(in_.test(number(0), c.condition));
    for (const Terms& moments : {c.starts, ends}) {
      for (const Term now : moments) {
        Terms running;
        Terms loads;
        for (std::size_t i = 0; i < c.starts.size(); ++i) {
          running.push_back(
              all({in_.make(Op::le, {c.starts[i], now}), in_.make(Op::lt, {now, ends[i]})}));
          loads.push_back(times(running.back(), c.demands[i]));
        }
        const Term meets = in_.test(total(loads), c.condition);
        rules.push_back(upper_limit ? meets : implies(any(running), meets));
      }
    }
    return rules;
  }

  Terms operator()(const Reservoir& c) {
    Terms levels{number(0)};
    for (const Term now : c.times) {
      Terms changes;
      for (std::size_t i = 0; i < c.times.size(); ++i) {
        changes.push_back(times(in_.make(Op::le, {c.times[i], now}), c.changes[i]));
      }
      levels.push_back(total(changes));
    }
    Terms rules;
    for (const Term level : levels) {
      if (!c.least.is_none()) rules.push_back(in_.make(Op::le, {c.least, level}));
      if (!c.most.is_none()) rules.push_back(in_.make(Op::le, {level, c.most}));
    }
    return rules;
  }

  Terms operator()(const NoOverlap& c) {
    Terms ends;
    for (std::size_t i = 0; i < c.origins.size(); ++i) {
      ends.push_back(in_.make(Op::add, {c.origins[i], c.lengths[i]}));
    }
    Terms rules;
    for (std::size_t a = 0; a < ends.size(); a += c.dimensions) {
      for (std::size_t b = a + c.dimensions; b < ends.size(); b += c.dimensions) {
        Terms ways;
        for (std::size_t d = 0; d < c.dimensions; ++d) {
          for (const auto& pair : {std::pair(a + d, b + d), std::pair(b + d, a + d)}) {
            ways.push_back(in_.make(Op::le, {ends[pair.first], c.origins[pair.second]}));
            if (c.zero_ignored) ways.push_back(equal(c.lengths[pair.first], number(0)));
          }
        }
        rules.push_back(any(ways));
      }
    }
    return rules;
  }

  Terms operator()(const BinPacking& c) {
    const IntSet numbers(c.first_index, c.first_index + std::ssize(c.loads) - 1);
    Terms rules;
    for (const Term bin : c.bins) rules.push_back(in_.member(bin, numbers));
    for (std::size_t k = 0; k < c.loads.size(); ++k) {
      const Terms inside = equalities(c.bins, number(Wide{c.first_index} + k));
      Terms sizes;
      for (std::size_t i = 0; i < inside.size(); ++i) {
        sizes.push_back(times(number(c.sizes[i]), inside[i]));
      }
      const Term meets = in_.test(total(sizes), c.loads[k]);
      rules.push_back(c.used_only ? implies(any(inside), meets) : meets);
    }
    return rules;
  }

  /// Each node has one arc in and one out, and leads to the start unless it is skipped.
  Terms operator()(const ArcCircuit& c) {
    std::vector<Terms> exits(c.nodes);
    std::vector<Terms> entries(c.nodes);
    std::vector<Terms> loops(c.nodes);
    for (std::size_t k = 0; k < c.arcs.size(); ++k) {
      exits[c.arcs[k].tail].push_back(c.literals[k]);
      entries[c.arcs[k].head].push_back(c.literals[k]);
      if (c.arcs[k].tail == c.arcs[k].head) loops[c.arcs[k].tail].push_back(c.literals[k]);
    }
    Terms leads;
    Terms moves;
    for (std::uint32_t node = 0; node < c.nodes; ++node) {
      const Term own = negated(any(loops[node]));
      leads.push_back(c.multiple ? number(node == 0 ? 1 : 0) : all({own, negated(any(moves))}));
      moves.push_back(own);
    }
    for (std::uint32_t step = 1; step < c.nodes; ++step) {
      std::vector<Terms> ways;
      for (const Term already : leads) ways.push_back({already});
      for (std::size_t k = 0; k < c.arcs.size(); ++k)
        ways[c.arcs[k].tail].push_back(all({c.literals[k], leads[c.arcs[k].head]}));
      for (std::uint32_t node = 0; node < c.nodes; ++node)
        leads[node] = in_.define(in_.make(Op::logical_or, ways[node]), {0, 1});
    }
    Terms rules;
    for (std::uint32_t node = c.multiple ? 1 : 0; node < c.nodes; ++node) {
      rules.insert(rules.end(),
                   {equal(total(exits[node]), number(1)), equal(total(entries[node]), number(1)),
                    implies(moves[node], leads[node])});
    }
    return rules;
  }

  /// Returns the rules that a body has beside those above: signs, and set-up times.
  Terms extras(const Body& body) {
    Terms sizes;
    Terms rules;
    if (const auto* tasks = std::get_if<Cumulative>(&body)) {
      sizes = tasks->durations;
      sizes.insert(sizes.end(), tasks->demands.begin(), tasks->demands.end());
    } else if (const auto* boxes = std::get_if<NoOverlap>(&body)) {
      sizes = boxes->lengths;
      if (boxes->setups) rules = setup_rules(*boxes);
    }
    for (const Term size : sizes) {
      if (!size.is_constant() || size.value() < 0)
        rules.push_back(in_.make(Op::le, {number(0), size}));
    }
    return rules;
  }

  /// An intension is its own definition, and a user's propagator has none.
  template <class Other>
  Terms operator()(const Other& other) {
    in_.refuse(fmt::format("the truth of {} is not supported", kBodyNames.at(Body(other).index())));
    return {};
  }

 private:
  [[nodiscard]] Term number(Wide value) const { return in_.constant(value); }
  Term any(const Terms& cases) {
    return cases.empty() ? number(0) : in_.join(Op::logical_or, cases);
  }
  Term total(const Terms& terms) { return terms.empty() ? number(0) : in_.join(Op::add, terms); }
  Term times(Term a, Term b) { return in_.make(Op::mul, {a, b}); }
  Term equal(Term a, Term b) { return in_.make(Op::eq, {a, b}); }
  Term negated(Term a) { return in_.make(Op::logical_not, {a}); }
  Term implies(Term a, Term b) { return in_.make(Op::implies, {a, b}); }

  Terms equalities(std::span<const Term> terms, Term value) {
    Terms tests;
    for (const Term term : terms) tests.push_back(equal(term, value));
    return tests;
  }

  /// A task that comes later leaves time to set up, unless another lies between the two.
  Terms setup_rules(const NoOverlap& c) {
    const std::size_t tasks = c.origins.size();
    const auto precedes = [&](std::size_t a, std::size_t b) {
      return all({c.lengths[a], c.lengths[b], in_.make(Op::lt, {c.origins[a], c.origins[b]})});
    };
    Terms before;
    for (std::size_t k = 0; k < tasks * tasks; ++k)
      before.push_back(precedes(k / tasks, k % tasks));
    Terms rules;
    for (std::size_t k = 0; k < tasks * tasks; ++k) {
      const std::size_t a = k / tasks;
      const std::size_t b = k % tasks;
      if (a == b || c.setups->between(a, b) == 0) continue;
      const Term ready = total({c.origins[a], c.lengths[a], number(c.setups->between(a, b))});
      Terms ways{negated(before[k]), in_.make(Op::le, {ready, c.origins[b]})};
      for (std::size_t third = 0; third < tasks; ++third)
        ways.push_back(all({before[a * tasks + third], before[third * tasks + b]}));
      rules.push_back(any(ways));
    }
    return rules;
  }

  /// Returns, for each node and step, whether a walk along the successors is there. It starts where
  /// `here` says. Its position counts from 1, and is 0 once it has left the nodes.
  std::vector<Terms> walk(const Circuit& c, Terms here) {
    const Int nodes = std::ssize(c.successors);
    const IntSet numbers(c.first_index, c.first_index + nodes - 1);
    std::vector<Terms> met(here.size());
    for (Int step = 1; step <= nodes; ++step) {
      for (Int j = 0; j < nodes; ++j) met[j].push_back(here[j]);
      if (step == nodes) break;
      Terms positions;
      for (Int j = 0; j < nodes; ++j) {
        const Term leaves = all({here[j], in_.member(c.successors[j], numbers)});
        const Term next = total({c.successors[j], number(1 - Wide{c.first_index})});
        positions.push_back(in_.make(Op::if_then_else, {leaves, next, number(0)}));
      }
      const Term position = in_.define(total(positions), {0, nodes});
      for (Int j = 0; j < nodes; ++j) here[j] = equal(position, number(j + 1));
    }
    return met;
  }

  Term is_first_of_its_value(const Terms& terms, std::size_t i) {
    return negated(any(equalities(std::span(terms).first(i), terms[i])));
  }

  bool may_be_undefined(Term term) {
    if (!term.is_node() || always_defined_.contains(term.id())) return false;
    const Op op = in_.built().expressions.op(term);
    if (is_predicate(op)) return false;
    if (op == Op::div || op == Op::mod || op == Op::pow) return true;
    for (const Term operand : in_.built().expressions.operands(term)) {
      if (may_be_undefined(operand)) return true;
    }
    always_defined_.insert(term.id());
    return false;
  }

  ExpressionBuilder& in_;
  std::unordered_set<std::uint32_t> always_defined_;
};

Term predicate_of_body(Decomposer& definition, const Body& body) {
  if (const auto* intension = std::get_if<Intension>(&body)) return intension->predicate;
  Terms rules = definition.defined(body);
  for (const Terms& own : {std::visit(definition, body), definition.extras(body)})
    rules.insert(rules.end(), own.begin(), own.end());
  return definition.all(rules);
}

}  // namespace

Term predicate_of(ExpressionBuilder& in, std::span<const Constraint> constraints) {
  Decomposer definition(in);
  Terms predicates;
  for (const Constraint& constraint : constraints) {
    const Term body = predicate_of_body(definition, constraint.body);
    const Op link = constraint.reified ? Op::iff : Op::implies;
    predicates.push_back(constraint.guard.is_none() ? body
                                                    : in.make(link, {constraint.guard, body}));
  }
  return in.join(Op::logical_and, predicates);
}

Terms load_rules(ExpressionBuilder& in, const Cumulative& tasks) {
  Decomposer definition(in);
  Terms rules = definition(tasks);
  const Terms defined = definition.defined(tasks);
  rules.insert(rules.end(), defined.begin(), defined.end());
  return rules;
}

Terms separations(ExpressionBuilder& in, const NoOverlap& boxes) {
  return Decomposer(in)(boxes);
}

}  // namespace tauten::core

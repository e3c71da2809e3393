#include "model/validation.hpp"

#include <algorithm>
#include <functional>

namespace tauten::core {
namespace {

constexpr std::string_view kUnequalLists = "lists that go together differ in length";

/// This keeps the first rule that is broken.
struct Rules {
  const Model& model;
  std::string_view fault{};

  bool require(bool is_met, std::string_view otherwise) {
    if (fault.empty() && !is_met) fault = otherwise;
    return fault.empty();
  }

  [[nodiscard]] bool is_boolean(Term term) const {
    if (term.is_node()) return is_predicate(model.expressions.op(term));
    const IntSet& values =
        term.is_constant() ? IntSet(term.value(), term.value()) : model.variables[term.id()].domain;
    return values.empty() || (values.min() >= 0 && values.max() <= 1);
  }

  void booleans(std::span<const Term> terms) {
    for (const Term term : terms)
      require(is_boolean(term), "a literal can take other values than 0 and 1");
  }

  void leaves(std::span<const Term> terms) {
    for (const Term term : terms) require(!term.is_node(), "an expression cannot stand here");
  }

  void conditions(std::span<const Condition> all) {
    for (const Condition& each : all) {
      const bool by_set = each.relation >= Relation::in;
      require(each.operand.is_none() == by_set && (by_set || each.set.empty()),
              "a condition has a set for in and not_in, and else an operand");
    }
  }

  void indices(Int first, Wide count) {
    require(representable(first + count), "an index passes 2^62");
  }

  void shape(std::span<const Range> axes, std::size_t cells) {
    Wide count = 1;
    for (const Range axis : axes) {
      require(axis.max >= axis.min - 1, "an axis has a negative size");
      count = saturate(count * (Wide{axis.max} - axis.min + 1));
    }
    require(count == Wide{cells}, "the cells do not fill the axes");
  }

  void names(const Declaration& declaration, std::size_t cells) {
    shape(declaration.axes, cells);
    leaves(declaration.cells);
    const std::vector<std::string>& marks = declaration.punctuation;
    require(declaration.axis_labels.size() <= declaration.axes.size() &&
                (marks.empty() || marks.size() == declaration.axes.size()),
            kUnequalLists);
    for (const std::string& mark : marks)
      require(mark == "," || mark.starts_with(']'), "punctuation is a comma, or begins with ]");
    require(!declaration.membership || !declaration.axes.empty(), "a set has no axis");
    for (const Term cell : declaration.cells) {
      if (declaration.type != ValueType::symbol || cell.is_none() || !fault.empty()) continue;
      const IntSet values = cell.is_constant() ? IntSet(cell.value(), cell.value())
                                               : model.variables[cell.id()].domain;
      require(values.empty() || (values.min() >= 0 && values.max() < std::ssize(model.symbols)),
              "a value has no symbol");
    }
  }

  void operator()(const Linear& c) {
    require(c.coefficients.size() == c.terms.size(), kUnequalLists);
  }
  void operator()(const Clause& c) {
    booleans(c.positive);
    booleans(c.negative);
  }
  void operator()(const Table& c) {
    require(c.tuples->arity == c.scope.size(), "the table has another arity than the scope");
  }
  void operator()(const Cardinality& c) {
    require(c.values.size() == c.occurs.size(), kUnequalLists);
    conditions(c.occurs);
  }
  void operator()(const ArgExtremum& c) { indices(c.first_index, c.terms.size()); }
  void operator()(const Element& c) {
    std::vector<Range> axes;
    for (const Element::Axis& axis : c.axes) {
      indices(axis.first, axis.size);
      axes.push_back({0, axis.size - 1});
    }
    shape(axes, c.cells.size());
  }
  void operator()(const Inverse& c) {
    require(c.forward.size() <= c.backward.size(), "forward is longer than backward");
    indices(c.forward_first, c.forward.size());
    indices(c.backward_first, c.backward.size());
  }
  void operator()(const Circuit& c) { indices(c.first_index, c.successors.size() + 2); }
  void operator()(const ArcCircuit& c) {
    require(c.arcs.size() == c.literals.size(), kUnequalLists);
    require(c.nodes <= 2 * c.arcs.size() + 1 && c.nodes > 0,
            "the number of nodes does not fit the arcs");
    booleans(c.literals);
    for (const ArcCircuit::Arc arc : c.arcs) {
      require(arc.tail < c.nodes && arc.head < c.nodes, "an arc has an end that is no node");
      require(!c.multiple || arc.tail != 0 || arc.head != 0, "node 0 of several tours has a loop");
    }
  }
  void operator()(const Cumulative& c) {
    require(c.durations.size() == c.starts.size() && c.demands.size() == c.starts.size(),
            kUnequalLists);
  }
  void operator()(const Reservoir& c) {
    require(c.times.size() == c.changes.size(), kUnequalLists);
  }
  void operator()(const NoOverlap& c) {
    require(c.origins.size() == c.lengths.size(), kUnequalLists);
    require(c.dimensions != 0 && c.origins.size() % c.dimensions == 0 &&
                c.dimensions <= c.origins.size() + 16,
            "the origins do not make whole boxes");
    if (!c.setups) return;
    const Setups& setups = *c.setups;
    require(c.dimensions == 1 && c.zero_ignored,
            "set-up times need one dimension, and zero_ignored");
    require(Wide{setups.kinds} * setups.kinds == Wide{setups.times.size()} &&
                setups.kind_of.size() == c.origins.size(),
            kUnequalLists);
    for (const std::uint32_t kind : setups.kind_of)
      require(kind < setups.kinds, "a task has an unknown kind");
    for (const Int time : setups.times) require(time >= 0, "a set-up time is negative");
  }
  void operator()(const BinPacking& c) {
    require(c.bins.size() == c.sizes.size(), kUnequalLists);
    indices(c.first_index, c.loads.size());
    conditions(c.loads);
  }
  void operator()(const auto& /*other*/) {}
};

}  // namespace

bool takes_operands(Op op, std::size_t count) {
  switch (op) {
    case Op::add:
    case Op::mul:
    case Op::nvalues:
    case Op::logical_and:
    case Op::logical_or:
    case Op::logical_xor:
      return true;
    case Op::neg:
    case Op::abs:
    case Op::member:
    case Op::logical_not:
      return count == 1;
    case Op::min:
    case Op::max:
      return count >= 1;
    case Op::eq:
    case Op::ne:
    case Op::iff:
      return count >= 2;
    default:
      return count == (op == Op::if_then_else ? 3 : 2);
  }
}

std::string_view fault_in(const Model& /*model*/, const Variable& variable) {
  const IntSet& domain = variable.domain;
  const bool fits = domain.empty() || ((!variable.open_below || domain.min() == -kMaxValue) &&
                                       (!variable.open_above || domain.max() == kMaxValue));
  return fits ? "" : "an open end must be at the end of the integers that are supported";
}

std::string_view fault_in(const Model& model, const Automaton& automaton) {
  Rules rules{model};
  const auto state = [&](std::uint32_t number) {
    rules.require(number < automaton.states, "a state is not defined");
  };
  rules.require(automaton.states <= (1U << 24) + 2 * automaton.transitions.size(),
                "there are too many states");
  state(automaton.start);
  std::for_each(automaton.accepting.begin(), automaton.accepting.end(), state);
  for (const Automaton::Transition& move : automaton.transitions)
    state(std::max(move.from, move.to));
  return rules.fault;
}

std::string_view fault_in(const Model& model, const Constraint& constraint) {
  Rules rules{model};
  const Body& body = constraint.body;
  std::visit(
      [&](const auto& kind) {
        rules(kind);
        if constexpr (requires { kind.condition; }) rules.conditions({&kind.condition, 1});
      },
      body);
  if (!constraint.guard.is_none()) rules.booleans({&constraint.guard, 1});
  const bool is_simple = std::holds_alternative<Intension>(body) ||
                         std::holds_alternative<Linear>(body) ||
                         std::holds_alternative<Clause>(body);
  rules.require(!constraint.reified || (is_simple && !constraint.guard.is_none()),
                "only an intension, a linear constraint or a clause with a guard can be reified");
  // Explanations keep lists by this number.
  const std::size_t parts =
      model.variables.size() + model.constraints.size() + model.origins.size();
  rules.require(constraint.source.index <= 16 * parts + (1 << 20),
                "the source is far past the number of constraints");
  return rules.fault;
}

std::string_view fault_in(const Model& model, const Declaration& declaration) {
  Rules rules{model};
  rules.names(declaration, declaration.cells.size());
  return rules.fault;
}

std::string_view fault_in(const Model& model, const Output& output) {
  Rules rules{model};
  const Terms& cells = output.declaration.cells;
  rules.names(output.declaration, cells.size() + output.sets.size());
  rules.require(std::find(cells.begin(), cells.end(), Term()) == cells.end(),
                "an output has a hole");
  for (const SetTerm& set : output.sets) {
    rules.require(
        set.is_fixed() || (set.first.is_variable() &&
                           set.first.id() + set.elements.size() <= Wide{model.variables.size()}),
        "the variables of a set are not defined");
  }
  return rules.fault;
}

std::string_view fault_in(const Model& model, const SoftConstraint& soft) {
  Rules rules{model};
  if (rules.require(soft.broken < model.variables.size(), "the variable is not defined"))
    rules.booleans(std::array{Term::variable(soft.broken)});
  rules.require(soft.weight >= 0, "a weight is negative");
  return rules.fault;
}

std::string_view fault_in(const Model& model, const Drawing& drawing) {
  Rules rules{model};
  const std::size_t nodes = drawing.successors.size();
  rules.require(drawing.places.size() == nodes && drawing.labels.size() <= nodes, kUnequalLists);
  rules.indices(drawing.first_index, nodes);
  for (const std::uint32_t depot : drawing.depots)
    rules.require(depot < nodes, "a depot is no node");
  return rules.fault;
}

std::string_view fault_in(const Model& model, const SearchPlan& search) {
  Rules rules{model};
  for (const SearchPhase& phase : search.phases) rules.leaves(phase.terms);
  rules.leaves(search.neighbourhood);
  rules.require(search.restarts.scale >= 1 && search.restarts.base >= 1,
                "restarts need a scale and a base of 1 or more");
  rules.require(search.keep_percent >= 0 && search.keep_percent <= 100,
                "keep_percent is from 0 to 100");
  return rules.fault;
}

std::string_view fault_in(const Model& model, const Objective& objective) {
  constexpr int kMostPrintedDecimals = 400;
  Rules rules{model};
  rules.require((objective.goal == Goal::satisfy) == objective.terms.empty(),
                "there are terms exactly if the goal is to minimize or to maximize");
  rules.require(!objective.pareto || objective.terms.size() > 1,
                "a Pareto front needs several terms");
  const ObjectiveUnits& units = objective.units;
  rules.require(units.scale > 0 && units.decimals >= 0 && units.decimals <= kMostPrintedDecimals,
                "the scale is positive, and there are from 0 to 400 decimals");
  for (const std::uint32_t k : objective.negated)
    rules.require(k < objective.terms.size(), "a negated term is not defined");
  return rules.fault;
}

}  // namespace tauten::core

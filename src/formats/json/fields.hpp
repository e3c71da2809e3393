// This file names the keys and the words of the JSON form, once for the reader and the writer. They
// are a stored format: a change needs a new version, and a reader for the old one.
#pragma once

#include <array>
#include <string_view>

#include "model/model.hpp"

namespace tauten::core::model_form {

/// These are in the order of the enumerators.
template <class Enum>
inline constexpr auto kNamesOf = nullptr;

template <>
inline constexpr auto kNamesOf<Op> = std::to_array<std::string_view>(
    {"neg", "abs",    "add",  "sub",      "mul",          "div", "mod", "pow",
     "min", "max",    "dist", "n_values", "if_then_else", "lt",  "le",  "eq",
     "ne",  "member", "not",  "and",      "or",           "xor", "iff", "implies"});
template <>
inline constexpr auto kNamesOf<Relation> =
    std::to_array<std::string_view>({"lt", "le", "ge", "gt", "eq", "ne", "in", "not_in"});
template <>
inline constexpr auto kNamesOf<Rank> = std::to_array<std::string_view>({"first", "last", "any"});
template <>
inline constexpr auto kNamesOf<Strength> = std::to_array<std::string_view>({"automatic", "value",
                                                                            "bounds", "domain"});
template <>
inline constexpr auto kNamesOf<ValueType> = std::to_array<std::string_view>({"integer", "boolean",
                                                                             "symbol"});
template <>
inline constexpr auto kNamesOf<Goal> = std::to_array<std::string_view>({"satisfy", "minimize",
                                                                        "maximize"});
template <>
inline constexpr auto kNamesOf<Format> =
    std::to_array<std::string_view>({"xcsp3", "flatzinc", "mps", "lp", "opb", "cpsat"});
template <>
inline constexpr auto kNamesOf<VariableChoice> = std::to_array<std::string_view>(
    {"input_order", "first_fail", "anti_first_fail", "smallest", "largest", "smallest_largest",
     "largest_smallest", "occurrence", "most_constrained", "max_regret", "dom_w_deg", "impact",
     "random"});
template <>
inline constexpr auto kNamesOf<ValueChoice> = std::to_array<std::string_view>(
    {"min", "max", "middle", "median", "random", "split", "reverse_split", "split_random",
     "interval", "exclude_min", "exclude_max", "exclude_median", "exclude_random"});
template <>
inline constexpr auto kNamesOf<RestartPlan::Kind> = std::to_array<std::string_view>(
    {"unspecified", "none", "constant", "linear", "geometric", "luby"});

/// These are in the order of Body. A user's propagator has no name, since it cannot be stored.
inline constexpr std::array<std::string_view, std::variant_size_v<Body>> kKinds{
    "intension",    "linear",     "clause",      "table",    "all_different", "all_equal",
    "lex",          "precedence", "regular",     "count",    "n_values",      "cardinality",
    "arg_extremum", "element",    "inverse",     "circuit",  "cumulative",    "no_overlap",
    "bin_packing",  "",           "arc_circuit", "reservoir"};

// An optional key is left out if it has the value that a new object has.

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Variable> x) {
  static const Variable usual{};
  form.required("domain", x.domain);
  form.optional("open_below", x.open_below, usual.open_below);
  form.optional("open_above", x.open_above, usual.open_above);
  form.optional("name", x.name, usual.name);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<LabelList> x) {
  form.required("names", x.names);
  form.required("first", x.first);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Declaration> x) {
  static const Declaration usual{};
  form.required("name", x.name);
  form.optional("axes", x.axes, usual.axes);
  form.optional("type", x.type, usual.type);
  form.optional("axis_labels", x.axis_labels, usual.axis_labels);
  form.optional("value_labels", x.value_labels, usual.value_labels);
  form.optional("punctuation", x.punctuation, usual.punctuation);
  form.optional("membership", x.membership, usual.membership);
  form.with_holes("cells", x.cells);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<SetTerm> x) {
  static const SetTerm usual{};
  form.required("elements", x.elements);
  form.optional("first", x.first, usual.first);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Output> x) {
  static const Output usual{};
  form.required("declaration", x.declaration);
  form.optional("sets", x.sets, usual.sets);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<ObjectiveUnits> x) {
  static const ObjectiveUnits usual{};
  form.optional("scale", x.scale, usual.scale);
  form.optional("offset", x.offset, usual.offset);
  form.optional("decimals", x.decimals, usual.decimals);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Objective> x) {
  static const Objective usual{};
  form.required("goal", x.goal);
  form.optional("terms", x.terms, usual.terms);
  form.optional("line", x.line, usual.line);
  form.optional("units", x.units, usual.units);
  form.optional("ranked", x.ranked, usual.ranked);
  form.optional("pareto", x.pareto, usual.pareto);
  form.optional("negated", x.negated, usual.negated);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Drawing::Place> x) {
  form.required("x", x.x);
  form.required("y", x.y);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Drawing> x) {
  static const Drawing usual{};
  form.required("successors", x.successors);
  form.optional("first_index", x.first_index, usual.first_index);
  form.required("places", x.places);
  form.optional("labels", x.labels, usual.labels);
  form.optional("depots", x.depots, usual.depots);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<SearchPhase> x) {
  form.required("terms", x.terms);
  form.required("variable", x.variable);
  form.required("value", x.value);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<RestartPlan> x) {
  static const RestartPlan usual{};
  form.required("kind", x.kind);
  form.optional("scale", x.scale, usual.scale);
  form.optional("base", x.base, usual.base);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Hint> x) {
  form.required("term", x.term);
  form.required("value", x.value);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<SearchPlan> x) {
  static const SearchPlan usual{};
  form.optional("phases", x.phases, usual.phases);
  form.optional("restarts", x.restarts, usual.restarts);
  form.optional("warm_start", x.warm_start, usual.warm_start);
  form.optional("neighbourhood", x.neighbourhood, usual.neighbourhood);
  form.optional("keep_percent", x.keep_percent, usual.keep_percent);
  form.optional("advisory", x.advisory, usual.advisory);
  form.optional("hint", x.hint, usual.hint);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Origin> x) {
  static const Origin usual{};
  form.required("index", x.index);
  form.optional("name", x.name, usual.name);
  form.optional("file", x.file, usual.file);
  form.optional("line", x.line, usual.line);
  form.optional("text", x.text, usual.text);
  form.optional("loop", x.loop, usual.loop);
  form.optional("assumption", x.assumption, usual.assumption);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<SoftConstraint> x) {
  form.required("broken", x.broken);
  form.required("weight", x.weight);
  form.required("origin", x.origin);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Condition> x) {
  static const Condition usual{};
  form.required("relation", x.relation);
  form.optional("operand", x.operand, usual.operand);
  form.optional("set", x.set, usual.set);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Automaton::Transition> x) {
  form.required("from", x.from);
  form.required("value", x.value);
  form.required("to", x.to);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Automaton> x) {
  form.required("states", x.states);
  form.required("start", x.start);
  form.required("accepting", x.accepting);
  form.required("transitions", x.transitions);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Element::Axis> x) {
  static const Element::Axis usual{};
  form.required("index", x.index);
  form.optional("first", x.first, usual.first);
  form.required("size", x.size);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<ArcCircuit::Arc> x) {
  form.required("tail", x.tail);
  form.required("head", x.head);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Setups> x) {
  form.required("kinds", x.kinds);
  form.required("times", x.times);
  form.required("kind_of", x.kind_of);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Intension> x) {
  form.required("predicate", x.predicate);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Linear> x) {
  form.required("coefficients", x.coefficients);
  form.required("terms", x.terms);
  form.required("condition", x.condition);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Clause> x) {
  static const Clause usual{};
  form.optional("positive", x.positive, usual.positive);
  form.optional("negative", x.negative, usual.negative);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Table> x) {
  static const Table usual{};
  form.required("scope", x.scope);
  form.required("tuples", x.tuples);
  form.optional("supports", x.supports, usual.supports);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<AllDifferent> x) {
  static const AllDifferent usual{};
  form.required("terms", x.terms);
  form.optional("except", x.except, usual.except);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<AllEqual> x) {
  form.required("terms", x.terms);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Lex> x) {
  static const Lex usual{};
  form.required("left", x.left);
  form.required("right", x.right);
  form.optional("strict", x.strict, usual.strict);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Precedence> x) {
  static const Precedence usual{};
  form.required("terms", x.terms);
  form.required("values", x.values);
  form.optional("covered", x.covered, usual.covered);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Regular> x) {
  form.required("terms", x.terms);
  form.required("automaton", x.automaton);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Count> x) {
  form.required("terms", x.terms);
  form.required("values", x.values);
  form.required("condition", x.condition);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<NValues> x) {
  static const NValues usual{};
  form.required("terms", x.terms);
  form.optional("except", x.except, usual.except);
  form.required("condition", x.condition);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Cardinality> x) {
  static const Cardinality usual{};
  form.required("terms", x.terms);
  form.required("values", x.values);
  form.required("occurs", x.occurs);
  form.optional("closed", x.closed, usual.closed);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<ArgExtremum> x) {
  static const ArgExtremum usual{};
  form.required("terms", x.terms);
  form.required("greatest", x.greatest);
  form.required("rank", x.rank);
  form.optional("first_index", x.first_index, usual.first_index);
  form.required("condition", x.condition);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Element> x) {
  form.required("cells", x.cells);
  form.required("axes", x.axes);
  form.required("condition", x.condition);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Inverse> x) {
  static const Inverse usual{};
  form.required("forward", x.forward);
  form.required("backward", x.backward);
  form.optional("forward_first", x.forward_first, usual.forward_first);
  form.optional("backward_first", x.backward_first, usual.backward_first);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Circuit> x) {
  static const Circuit usual{};
  form.required("successors", x.successors);
  form.optional("first_index", x.first_index, usual.first_index);
  form.optional("allow_empty", x.allow_empty, usual.allow_empty);
  form.optional("length", x.length, usual.length);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Cumulative> x) {
  form.required("starts", x.starts);
  form.required("durations", x.durations);
  form.required("demands", x.demands);
  form.required("condition", x.condition);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<NoOverlap> x) {
  static const NoOverlap usual{};
  form.optional("dimensions", x.dimensions, usual.dimensions);
  form.required("origins", x.origins);
  form.required("lengths", x.lengths);
  form.optional("zero_ignored", x.zero_ignored, usual.zero_ignored);
  form.optional("setups", x.setups, usual.setups);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<BinPacking> x) {
  static const BinPacking usual{};
  form.required("bins", x.bins);
  form.required("sizes", x.sizes);
  form.optional("first_index", x.first_index, usual.first_index);
  form.required("loads", x.loads);
  form.optional("used_only", x.used_only, usual.used_only);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<ArcCircuit> x) {
  static const ArcCircuit usual{};
  form.required("nodes", x.nodes);
  form.required("arcs", x.arcs);
  form.required("literals", x.literals);
  form.optional("multiple", x.multiple, usual.multiple);
}

template <class Form>
void visit_fields(Form& form, typename Form::template Ref<Reservoir> x) {
  static const Reservoir usual{};
  form.required("times", x.times);
  form.required("changes", x.changes);
  form.optional("least", x.least, usual.least);
  form.optional("most", x.most, usual.most);
}

/// These are the keys of a constraint beside its kind and those of its body.
template <class Form>
void visit_common_fields(Form& form, typename Form::template Ref<Constraint> x) {
  form.optional("guard", x.guard, Term());
  form.optional("reified", x.reified, false);
  form.optional("strength", x.strength, Strength::automatic);
  form.optional("background", x.background, false);
  form.required("source", x.source.index);
  form.optional("line", x.source.line, 0U);
}

}  // namespace tauten::core::model_form

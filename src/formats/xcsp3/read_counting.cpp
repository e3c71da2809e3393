// Sums and counts, and the objective, which is written much like them.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "formats/xcsp3/forms.hpp"

namespace tauten::core::xcsp3 {
namespace {

/// A factor that is not constant goes into its term.
void post_weighted_sum(Context& in, Terms terms, const XmlElement* factors, Condition condition) {
  in.charge(terms.size(), sizeof(Int));
  Linear sum{std::vector<Int>(terms.size(), 1), std::move(terms), std::move(condition)};
  if (factors != nullptr) {
    const Terms written = in.terms(*factors, sum.terms.size());
    for (std::size_t i = 0; i < written.size(); ++i) {
      if (written[i].is_constant()) {
        sum.coefficients[i] = written[i].value();
      } else {
        sum.terms[i] = in.make(Op::mul, {sum.terms[i], written[i]});
      }
    }
  }
  in.post(std::move(sum));
}

/// The position in <balance> of each end of each arc.
std::vector<std::size_t> read_arc_ends(Context& in, const XmlElement& element, std::size_t arcs,
                                       std::size_t nodes) {
  const Matrix pairs = in.matrix(element);
  in.expect_size(element, pairs.rows, arcs);
  std::vector<Int> names;
  for (const Term end : pairs.cells) {
    if (pairs.columns != 2 || !end.is_constant()) in.fail("<arcs> must hold pairs of integers");
    names.push_back(end.value());
  }
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  // A node without arcs can be placed only if it lies between the others.
  const bool consecutive = !names.empty() && Wide{names.back()} - names.front() + 1 == nodes;
  if (!consecutive && names.size() != nodes) {
    in.fail(fmt::format("the arcs join {} nodes, but <balance> has {}", names.size(), nodes));
  }
  std::vector<std::size_t> ends;
  for (const Term end : pairs.cells) {
    const auto rank = std::lower_bound(names.begin(), names.end(), end.value()) - names.begin();
    ends.push_back(static_cast<std::size_t>(consecutive ? end.value() - names.front() : rank));
  }
  return ends;
}

Terms read_objective_terms(Context& in, const XmlElement& element) {
  constexpr std::array<std::pair<std::string_view, Op>, 5> kKinds{{{"sum", Op::add},
                                                                   {"product", Op::mul},
                                                                   {"minimum", Op::min},
                                                                   {"maximum", Op::max},
                                                                   {"nValues", Op::nvalues}}};
  const std::string* type = element.attribute("type");
  if (type == nullptr || *type == "expression") return {in.term(element)};
  const auto* const kind = std::find_if(kKinds.begin(), kKinds.end(),
                                        [&](const auto& known) { return known.first == *type; });
  if (kind == kKinds.end() && *type != "lex") in.refuse_attribute(element, "type");
  const XmlElement* factors = element.child("coeffs");
  Terms terms = in.terms(in.main_part(element), {factors == nullptr, false});
  if (terms.empty()) in.fail("the list of the objective is empty");
  if (factors != nullptr) {
    const Terms written = in.terms(*factors, terms.size());
    for (std::size_t i = 0; i < terms.size(); ++i) {
      if (written[i] != Term::constant(1)) terms[i] = in.make(Op::mul, {written[i], terms[i]});
    }
  }
  if (kind == kKinds.end()) return terms;
  return {kind->second == Op::nvalues ? in.make(Op::nvalues, terms) : in.join(kind->second, terms)};
}

}  // namespace

void read_sum(Context& in, const XmlElement& element) {
  const XmlElement* factors = element.child("coeffs");
  Terms terms = in.terms(in.child(element, "list"), {factors == nullptr, false});
  post_weighted_sum(in, std::move(terms), factors, in.condition(in.child(element, "condition")));
}

void read_count(Context& in, const XmlElement& element) {
  in.post(Count{in.terms(in.child(element, "list"), kUnordered),
                in.terms(in.child(element, "values"), kUnordered),
                in.condition(in.child(element, "condition"))});
}

void read_n_values(Context& in, const XmlElement& element) {
  if (const auto lists = element.all("list"); lists.size() > 1) {
    in.refuse_child(element.name, *lists[1]);
  }
  const XmlElement* except = element.child("except");
  in.post(NValues{in.terms(in.child(element, "list"), kUnordered),
                  except == nullptr ? IntSet() : in.values(*except),
                  in.condition(in.child(element, "condition"))});
}

void read_cardinality(Context& in, const XmlElement& element) {
  const XmlElement& values = in.child(element, "values");
  const XmlElement& occurs = in.child(element, "occurs");
  Cardinality body{in.terms(in.child(element, "list"), kUnordered), in.terms(values),
                   in.targets(occurs), in.flag(values, "closed", false)};
  in.expect_size(occurs, body.occurs.size(), body.values.size());
  in.post(std::move(body));
}

void read_knapsack(Context& in, const XmlElement& element) {
  Terms terms = in.terms(in.child(element, "list"));
  const XmlElement* limit = element.child("limit");
  const std::vector<const XmlElement*> conditions = element.all("condition");
  if (conditions.size() != (limit == nullptr ? 2 : 1)) {
    in.fail("<knapsack> needs a condition on its weights and one on its profits");
  }
  Condition room;
  if (limit == nullptr || Scanner(in.model.file, *limit).peek() == '(') {
    room = in.condition(limit == nullptr ? *conditions[0] : *limit);
  } else {
    room = {Relation::le, in.term(*limit), {}};
  }
  post_weighted_sum(in, in.copy(terms), &in.child(element, "weights"), std::move(room));
  post_weighted_sum(in, std::move(terms), &in.child(element, "profits"),
                    in.condition(*conditions.back()));
}

void read_flow(Context& in, const XmlElement& element) {
  Terms flows = in.terms(in.child(element, "list"));
  std::vector<Linear> nodes;
  for (Condition& balance : in.targets(in.child(element, "balance"))) {
    in.charge(1, sizeof(Linear));
    nodes.push_back({{}, {}, std::move(balance)});
  }
  const auto ends = read_arc_ends(in, in.child(element, "arcs"), flows.size(), nodes.size());
  in.charge(ends.size(), sizeof(Int) + sizeof(Term));
  for (std::size_t i = 0; i < ends.size(); ++i) {
    nodes[ends[i]].coefficients.push_back(i % 2 == 0 ? 1 : -1);
    nodes[ends[i]].terms.push_back(flows[i / 2]);
  }
  for (Linear& node : nodes) in.post(std::move(node));
  if (const XmlElement* weights = element.child("weights")) {
    post_weighted_sum(in, std::move(flows), weights, in.condition(in.child(element, "condition")));
  }
}

void read_objective(Context& in, const XmlElement& element) {
  Objective& objective = in.model.objective;
  const Goal goal = element.is("minimize") ? Goal::minimize : Goal::maximize;
  if (objective.goal == Goal::satisfy) objective = {goal, {}, element.line};
  for (const Term term : read_objective_terms(in, element)) {
    if (goal != objective.goal)
      objective.negated.push_back(static_cast<std::uint32_t>(objective.terms.size()));
    objective.terms.push_back(goal == objective.goal ? term : in.make(Op::neg, {term}));
  }
}

}  // namespace tauten::core::xcsp3

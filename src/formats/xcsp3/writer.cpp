#include "formats/xcsp3/writer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/xcsp3/write_constraints.hpp"

namespace tauten::core {
namespace {

using xcsp3::Vocabulary;

constexpr std::string_view kUnsatisfiableInstance = R"(<instance format="XCSP3" type="CSP">
  <variables>
    <var id="x"> 0 </var>
  </variables>
  <constraints>
    <intension note="the problem has no solution"> ne(x,0) </intension>
  </constraints>
</instance>
)";

std::string separate_objectives(const Model& model, Vocabulary& words) {
  const Objective& objective = model.objective;
  const std::vector<Int> signs = objective.shown(std::vector<Int>(objective.terms.size(), 1));
  std::string text =
      fmt::format("  <objectives combination=\"{}\">\n", objective.pareto ? "pareto" : "lexico");
  for (std::size_t k = 0; k < signs.size(); ++k) {
    const std::string term = words.operand(objective.terms[k]);
    text +=
        fmt::format("    <{0}> {1} </{0}>\n",
                    (objective.goal == Goal::minimize) == (signs[k] > 0) ? "minimize" : "maximize",
                    signs[k] > 0 ? term : "neg(" + term + ')');
  }
  return text + "  </objectives>\n";
}

std::string objective_text(const Model& model, Vocabulary& words) {
  const Objective& objective = model.objective;
  if (objective.goal == Goal::satisfy) return "";
  words.line = objective.line;
  if (objective.units != ObjectiveUnits()) words.refuse("an objective with decimals or a scale");
  if (objective.pareto || !objective.negated.empty()) return separate_objectives(model, words);
  std::span<const Term> terms = objective.terms;
  std::string_view type = terms.size() > 1 ? " type=\"lex\"" : "";
  if (terms.size() == 1 && terms[0].is_node() && !model.expressions.operands(terms[0]).empty()) {
    const Op op = model.expressions.op(terms[0]);
    if (op == Op::add) type = " type=\"sum\"";
    if (op == Op::nvalues) type = " type=\"nValues\"";
    if (!type.empty()) terms = model.expressions.operands(terms[0]);
  }
  std::string text;
  for (const Term term : terms) text += words.operand(term) + ' ';
  return fmt::format("  <objectives>\n    <{0}{1}> {2}</{0}>\n  </objectives>\n",
                     objective.goal == Goal::minimize ? "minimize" : "maximize", type, text);
}

std::string relation_text(const RelationLeft& relation, Vocabulary& words) {
  Terms scope;
  std::string list;
  for (const VarId x : relation.scope) {
    scope.push_back(Term::variable(x));
    list += words.expression(scope.back()) + ' ';
  }
  return fmt::format(
      "    <extension>\n      <list> {}</list>\n      <supports> {} </supports>\n"
      "    </extension>\n",
      list, words.tuples(relation.tuples, scope));
}

}  // namespace

void write_xcsp3(const Model& model, const Closure& closure,
                 const std::function<void(std::string_view)>& out) {
  if (closure.inconsistent ||
      std::any_of(closure.variables.begin(), closure.variables.end(),
                  [](const Variable& variable) { return variable.domain.empty(); })) {
    return out(kUnsatisfiableInstance);
  }
  // These come first, since they may declare variables of their own, or be refused.
  Model extended = model;
  for (const DerivedConstraint& derived : closure.derived)
    extended.constraints.push_back(derived.as_constraint());
  Vocabulary words(extended, closure.variables);
  const std::string constraints = xcsp3::write_constraints(extended, words);
  const std::string objective = objective_text(model, words);

  out(fmt::format("<instance format=\"XCSP3\" type=\"{}\">\n  <variables>\n",
                  objective.empty() ? "CSP" : "COP"));
  out(words.declarations());
  out("  </variables>\n  <constraints>\n");
  out(words.definitions());
  out(constraints);
  if (closure.for_each_relation) {
    closure.for_each_relation([&](const RelationLeft& left) { out(relation_text(left, words)); });
  }
  out("  </constraints>\n");
  out(objective);
  out("</instance>\n");
}

}  // namespace tauten::core

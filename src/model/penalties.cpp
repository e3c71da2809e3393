#include "model/penalties.hpp"

#include "model/scope.hpp"
#include "tauten/error.hpp"

namespace tauten::core {

Model with_penalties(Model model) {
  if (model.soft.empty()) return model;
  Objective& objective = model.objective;
  std::vector<std::size_t> uses(model.variables.size());
  for (const Constraint& constraint : model.constraints) {
    for (const VarId x : scope_of(model, constraint)) ++uses[x];
  }
  for (const Term term : objective.terms) {
    for (const VarId x : scope_of(model, term)) ++uses[x];
  }
  const Int sign = objective.goal == Goal::maximize ? -1 : 1;
  Terms parts;
  for (const SoftConstraint& soft : model.soft) {
    // One use is its definition.
    if (uses[soft.broken] > 1) continue;
    parts.push_back(model.expressions.make(
        Op::mul, {Term::constant(sign * soft.weight), Term::variable(soft.broken)}));
  }
  if (parts.empty()) return model;
  if (objective.units != ObjectiveUnits()) {
    throw UnsupportedError(model.file, objective.line,
                           "soft constraints do not go with an objective that the file has scaled");
  }
  if (objective.goal == Goal::satisfy) objective = {Goal::minimize, {Term::constant(0)}};
  parts.push_back(objective.terms.back());
  objective.terms.back() = model.expressions.make(Op::add, parts);
  return model;
}

}  // namespace tauten::core

#include "presolve/guards.hpp"

#include <algorithm>

#include "model/interval/term_bounds.hpp"
#include "model/scope.hpp"
#include "tauten/error.hpp"

namespace tauten::core {
namespace {

class Folder {
 public:
  explicit Folder(Model& model) : model_(model), bounds_(model.expressions, model.variables) {}

  /// Returns a constant if the term has one value, or a conjunction or a product without its 1s.
  Term folded(Term term) {
    if (term.is_constant() || term.is_none() || !bounds_.always_defined(term)) return term;
    const unbounded::Interval range = bounds_.range(term);
    if (range.single() && representable(range.min))
      return Term::constant(static_cast<Int>(range.min));
    if (!term.is_node()) return term;
    const Op op = model_.expressions.op(term);
    if (op != Op::mul && op != Op::logical_and) return term;
    const std::span<const Term> operands = model_.expressions.operands(term);
    Terms rest;
    std::copy_if(operands.begin(), operands.end(), std::back_inserter(rest),
                 [&](Term each) { return bounds_.range(each) != unbounded::exactly(1); });
    if (rest.size() == operands.size()) return term;
    if (rest.size() == 1 && (op == Op::mul || bounds_.range(rest[0]) == unbounded::Interval{0, 1}))
      return rest[0];
    const Term shorter = model_.expressions.make(op, rest);
    bounds_.grow();
    return shorter;
  }

 private:
  Model& model_;
  unbounded::TermBounds bounds_;
};

bool has_plain_guard(const Constraint& constraint) {
  return !constraint.guard.is_none() && !constraint.reified;
}

}  // namespace

bool decide_guards(Model& model, const std::stop_token& stop) {
  ConstraintList& constraints = model.constraints;
  if (std::none_of(constraints.begin(), constraints.end(), has_plain_guard) ||
      std::any_of(model.variables.begin(), model.variables.end(),
                  [](const Variable& x) { return x.domain.empty(); })) {
    return false;
  }
  Folder folder(model);
  const std::function<Term(Term)> fold = [&](Term term) {
    return term.is_node() ? folder.folded(term) : term;
  };
  bool frees_a_row = false;
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    if (stop.stop_requested()) throw Interrupted{};
    const Body& body = constraints[i].body;
    const bool is_row = std::holds_alternative<Linear>(body);
    if (std::holds_alternative<NoOverlap>(body) || std::holds_alternative<Cumulative>(body))
      replace_operands(constraints.edit(i), fold);
    if (!has_plain_guard(constraints[i])) continue;
    Term guard = folder.folded(constraints[i].guard);
    if (guard == Term::constant(1)) guard = {};
    if (guard != constraints[i].guard) constraints.edit(i).guard = guard;
    frees_a_row = frees_a_row || (is_row && guard.is_none());
  }
  constraints.erase_if([](const Constraint& each) {
    return has_plain_guard(each) && each.guard == Term::constant(0);
  });
  return frees_a_row;
}

}  // namespace tauten::core

#include "cp/load/optional_tasks.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "cp/propagators/scheduling/resources.hpp"

namespace tauten::core {
namespace {

/// The engine's cache has here the equations of the model that tie a start to another variable.
struct StartLinks {
  /// Where the guard is true, the start is other + offset.
  struct Link {
    Term guard;
    Term other;
    Int offset;
  };
  std::unordered_map<VarId, std::vector<Link>> by_start;
};

/// Returns a lower bound on the values above 0 of a product whose factors are not negative, and 1
/// for any other term.
Int least_positive_product(const Model& model, Term term) {
  if (!term.is_node() || model.expressions.op(term) != Op::mul) return 1;
  Int least = 1;
  for (const Term factor : model.expressions.operands(term)) {
    if (factor.is_node()) {
      if (!is_predicate(model.expressions.op(factor))) return 1;
      continue;
    }
    const IntSet values = factor.is_constant() ? IntSet(factor.value(), factor.value())
                                               : model.variables[factor.id()].domain;
    const IntSet positive = values.intersection({1, kMaxValue});
    if (positive.empty() || values.min() < 0) return 1;
    least = static_cast<Int>(std::min<Wide>(Wide{least} * positive.min(), kMaxValue));
  }
  return least;
}

/// Returns such a bound on the term of a row a * term + b * other = c, if the other has two values.
Int least_positive_in_row(const Model& model, const Linear& row, std::size_t position) {
  const Term other = row.terms[1 - position];
  const Int weight = row.coefficients[position];
  const IntSet& values = model.variables[other.id()].domain;
  if (weight == 0 || values.size() != 2) return 1;
  Wide least = kMaxValue;
  for (const Int value : {values.min(), values.max()}) {
    const Wide rest = row.condition.operand.value() - Wide{row.coefficients[1 - position]} * value;
    if (rest / weight > 0) least = std::min(least, rest / weight);
  }
  return static_cast<Int>(least);
}

void keep_zero_or_from(Engine& engine, IntVar size, Int least) {
  if (least > 1 && size.min() <= 0) engine.restrict(size, IntSet(1, least - 1).complement());
}

/// Returns the variables that are sizes and may be 0, and gives each start of a task whose size is
/// an expression its place among the links.
std::unordered_set<VarId> survey_tasks(const Model& model, StartLinks& links) {
  std::unordered_set<VarId> found;
  const auto visit = [&](const Terms& starts, const Terms& sizes) {
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      if (sizes[i].is_variable() && model.variables[sizes[i].id()].domain.contains(0))
        found.insert(sizes[i].id());
      if (sizes[i].is_node() && starts[i].is_variable()) links.by_start.try_emplace(starts[i].id());
    }
  };
  for (const Constraint& constraint : model.constraints) {
    if (const auto* machine = std::get_if<NoOverlap>(&constraint.body)) {
      if (machine->dimensions == 1) visit(machine->origins, machine->lengths);
    } else if (const auto* resource = std::get_if<Cumulative>(&constraint.body)) {
      visit(resource->starts, resource->durations);
      visit(resource->starts, resource->demands);
    }
  }
  return found;
}

bool is_equation_on_two_variables(const Linear& row) {
  return row.terms.size() == 2 && row.terms[0].is_variable() && row.terms[1].is_variable() &&
         row.condition.relation == Relation::eq && row.condition.operand.is_constant();
}

void note_link(const Linear& row, Term guard, StartLinks& links) {
  if (magnitude(row.coefficients[0]) != 1 || row.coefficients[1] != -row.coefficients[0]) return;
  for (const std::size_t k : {0U, 1U}) {
    const auto entry = links.by_start.find(row.terms[k].id());
    if (entry == links.by_start.end()) continue;
    entry->second.push_back(
        {guard, row.terms[1 - k], row.coefficients[k] * row.condition.operand.value()});
  }
}

/// Says whether a factor of the size is 0 wherever the literal is false.
bool vanishes_without(Lowering& to, Term size, Lit lit) {
  if (!size.is_node() || to.model().expressions.op(size) != Op::mul) return false;
  for (const Term factor : to.model().expressions.operands(size)) {
    LinearSum sum = to.sum(factor);
    sum.normalise(to.engine().store());
    if (sum.size() == 1 && sum.max() == 1 && reify_eq(to.engine(), std::move(sum)) == ~lit)
      return true;
  }
  return false;
}

}  // namespace

void prepare_optional_tasks(Lowering& to) {
  const Model& model = to.model();
  if (!to.engine().cache<Resources>().extra_filtering) return;
  auto& links = to.engine().cache<StartLinks>();
  const std::unordered_set<VarId> sizes = survey_tasks(model, links);
  if (sizes.empty() && links.by_start.empty()) return;
  const auto keep = [&](Term term, Int least) {
    if (least > 1 && term.is_variable() && sizes.contains(term.id()))
      keep_zero_or_from(to.engine(), to.integer(term), least);
  };
  for (const Constraint& constraint : model.constraints) {
    const auto* row = std::get_if<Linear>(&constraint.body);
    const auto* intension = std::get_if<Intension>(&constraint.body);
    if (row != nullptr && is_equation_on_two_variables(*row)) {
      if (!constraint.guard.is_none()) {
        note_link(*row, constraint.guard, links);
        continue;
      }
      for (const std::size_t k : {0U, 1U})
        keep(row->terms[k], least_positive_in_row(model, *row, k));
    } else if (intension != nullptr && constraint.guard.is_none() &&
               intension->predicate.is_node() &&
               model.expressions.op(intension->predicate) == Op::eq) {
      const auto sides = model.expressions.operands(intension->predicate);
      keep(sides.front(), least_positive_product(model, sides.back()));
      keep(sides.back(), least_positive_product(model, sides.front()));
    }
  }
}

IntVar task_size(Lowering& to, Term size) {
  const IntVar value = to.integer(size);
  Engine& engine = to.engine();
  if (size.is_node() && engine.cache<Resources>().extra_filtering && engine.is_true(engine.guard()))
    keep_zero_or_from(engine, value, least_positive_product(to.model(), size));
  return value;
}

IntVar task_start(Lowering& to, Term start, Term size) {
  if (!start.is_variable() || !size.is_node()) return to.integer(start);
  const std::vector<StartLinks::Link>& links = to.engine().cache<StartLinks>().by_start[start.id()];
  // A start with several links is the one that the modes share.
  if (links.size() > 1) return to.integer(start);
  for (const StartLinks::Link& link : links) {
    if (!vanishes_without(to, size, to.boolean(link.guard))) continue;
    const IntVar other = to.integer(link.other);
    if (representable(other.min() + link.offset) && representable(other.max() + link.offset))
      return other + link.offset;
  }
  return to.integer(start);
}

}  // namespace tauten::core

#include "presolve/presolve.hpp"

#include <algorithm>

#include "model/check/check.hpp"
#include "model/interval/open_bounds.hpp"
#include "model/scope.hpp"
#include "presolve/aliases.hpp"
#include "presolve/counts.hpp"
#include "presolve/defined_variables.hpp"
#include "presolve/duplicates.hpp"
#include "presolve/encodings/encodings.hpp"
#include "presolve/guards.hpp"
#include "presolve/objective.hpp"
#include "presolve/reduction/reduce.hpp"
#include "presolve/rows.hpp"
#include "presolve/structure/structure.hpp"
#include "presolve/symmetry/symmetry.hpp"
#include "presolve/unused_variables.hpp"
#include "tauten/error.hpp"

namespace tauten::core {
namespace {

/// Copies what a search needs. Names, labels and origins stay with the user's model.
Model solvable_part(const Model& model) {
  Model part{.file = model.file,
             .format = model.format,
             .expressions = model.expressions,
             .constraints = model.constraints,
             .objective = model.objective,
             .search = model.search};
  part.variables.reserve(model.variables.size());
  for (const Variable& x : model.variables)
    part.variables.push_back({x.domain, x.open_below, x.open_above});
  part.declarations.reserve(model.declarations.size());
  for (const Declaration& declaration : model.declarations)
    part.declarations.push_back({.cells = declaration.cells});
  return part;
}

class Presolver {
 public:
  Presolver(Presolved& presolved, const PresolveOptions& options)
      : out_(presolved),
        model_(presolved.model),
        options_(options),
        rows_(model_, options.stop),
        aliases_(model_) {}

  void run() {
    close_bounds();
    merge_aliases();
    if (options_.mode != PresolveMode::as_written) drop(find_duplicates(model_, options_.stop));
    // The reductions add and change equations, which would hide the objective's definition.
    out_.objective = linear_objective(model_, options_.stop);
    if (options_.reduce && options_.mode != PresolveMode::as_written && !out_.infeasible) reduce();
    if (options_.mode == PresolveMode::one_optimum) fix_unused_variables(model_, options_.stop);
    mark_defined();
    if (!options_.reduce || options_.mode == PresolveMode::as_written || out_.infeasible) return;
    structure::share_starts_of_modes(model_, out_.defined, options_.stop);
    out_.recognition = std::make_shared<structure::Recognition>();
  }

 private:
  void poll() const {
    if (options_.stop.stop_requested()) throw Interrupted{};
  }

  void drop(const std::vector<bool>& unwanted) {
    std::size_t i = 0;
    model_.constraints.erase_if(
        [&](const Constraint&) { return i < unwanted.size() && unwanted[i++]; });
  }

  void close_bounds() {
    if (!any_open(model_.variables)) return;
    out_.closed = model_.variables;
    out_.infeasible = !close_open_bounds(model_, out_.closed, options_.stop);
    poll();
    if (out_.infeasible) {
      out_.closed = model_.variables;
      model_.constraints.push_back({Clause{}});
    }
    model_.variables = out_.closed;
  }

  /// Makes rows, and merges the variables that they equate. Returns whether there were any.
  bool merge_aliases() {
    make_rows(true);
    if (!aliases_.has_merged()) return false;
    out_.postsolve = Postsolve(aliases_.finish());
    substitute_aliases();
    make_rows(false);
    return true;
  }

  /// A row that loses its guard may fix the guard of another.
  void decide_all_guards() {
    constexpr int kMostRounds = 4;
    for (int round = 0; round < kMostRounds && decide_guards(model_, options_.stop); ++round) {
      if (merge_aliases()) substitute_in_objective();
    }
  }

  void reduce() {
    decide_all_guards();
    if (encodings::equate_equivalent_literals(model_, options_.stop) && merge_aliases())
      substitute_in_objective();
    reified_ = encodings::pair_half_reifications(model_, options_.stop);
    encodings::recover_one_hot_encodings(model_, options_.stop);
    encodings::split_boxes_with_fixed_sides(model_, options_.stop);
    encodings::strengthen_index_equations(model_, options_.stop);
    combine_counts(model_, options_.stop);
    const bool one_optimum = options_.mode == PresolveMode::one_optimum;
    reduction::Reduced reduced =
        reduction::reduce(model_, out_.objective, one_optimum, options_.stop);
    if (reduced.infeasible) return;
    out_.least_cost = reduced.least_cost;
    if (reduced.may_have_left_normal_form && merge_aliases()) substitute_in_objective();
    decide_guards(model_, options_.stop);
    if (!reduced.definitions.empty())
      out_.postsolve = Postsolve(aliases_.finish(), std::move(reduced.definitions));
    if (one_optimum && options_.break_symmetries) symmetry::break_symmetries(model_, options_.stop);
  }

  void substitute_in_objective() try {
    LinearExpr sum;
    for (const auto& [weight, term] : out_.objective) {
      if (!term.is_variable()) {
        sum.push_back({weight, term});
        continue;
      }
      const auto [root, sign, offset] = out_.postsolve.alias_of(term.id());
      sum.push_back({sign * weight, Term::variable(root)});
      if (offset != 0) sum.push_back({checked_multiply(weight, offset), Term::constant(1)});
    }
    out_.objective = std::move(sum);
  } catch (const UnsupportedError&) {
    // The weights are too large to spell out. The term itself is as true.
    out_.objective = {
        {model_.objective.goal == Goal::minimize ? 1 : -1, model_.objective.terms[0]}};
  }

  /// Rewrites each constraint, and drops the rows that the domains or the aliases now imply.
  void make_rows(bool merging) {
    std::vector<bool> absorbed(model_.constraints.size());
    std::vector<Constraint> parts;
    for (std::size_t i = 0; i < absorbed.size(); ++i) {
      poll();
      const Constraint& constraint = model_.constraints[i];
      const bool written_linear = std::holds_alternative<Linear>(constraint.body);
      const bool rewritten = rows_.rewrite(constraint, parts);
      if (merging && written_linear && keeps_to_bounds(rewritten ? parts[0] : constraint)) {
        split_equation(rewritten ? parts[0] : constraint, parts);
      } else if (rewritten) {
        std::erase_if(parts, [&](const Constraint& part) { return absorb(part, merging); });
      } else {
        absorbed[i] = absorb(constraint, merging);
        continue;
      }
      absorbed[i] = parts.empty();
      if (parts.empty()) continue;
      model_.constraints.replace(i, std::move(parts[0]));
      model_.constraints.append(std::span(parts).subspan(1));
    }
    drop(absorbed);
  }

  const Linear* unguarded_row(const Constraint& constraint) {
    const auto* row = std::get_if<Linear>(&constraint.body);
    const bool small = row != nullptr && row->terms.size() <= 2 && constraint.guard.is_none();
    return small && rows_.is_row(*row) ? row : nullptr;
  }

  bool absorb(const Constraint& constraint, bool merging) {
    const Linear* row = unguarded_row(constraint);
    if (row == nullptr) return false;
    if (row->terms.empty()) return holds(model_, constraint, {});
    return aliases_.absorb_unary(*row) || (merging && aliases_.absorb_equation(*row));
  }

  /// Says whether an alias, which shares holes too, would prune more than this equation is to.
  bool keeps_to_bounds(const Constraint& constraint) {
    const Linear* row = unguarded_row(constraint);
    if (row == nullptr || !is_unit_equation(*row)) return false;
    const auto can_have_holes = [&](Term x) {
      return out_.original.variables[x.id()].domain.size() > 2;
    };
    const bool plain =
        row->condition.operand.value() == 0 && row->coefficients[0] == -row->coefficients[1];
    return can_have_holes(row->terms[0]) && can_have_holes(row->terms[1]) &&
           (constraint.strength == Strength::bounds ||
            (options_.equations_on_bounds && !plain && constraint.strength != Strength::domain));
  }

  static void split_equation(Constraint equation, std::vector<Constraint>& parts) {
    parts.clear();
    for (const Relation relation : {Relation::le, Relation::ge}) {
      std::get<Linear>(equation.body).condition.relation = relation;
      parts.push_back(equation);
    }
  }

  Term make_image(VarId variable) {
    const auto [root, sign, offset] = out_.postsolve.alias_of(variable);
    const Term x = Term::variable(root);
    if (sign > 0 && offset == 0) return x;
    Expressions& expressions = model_.expressions;
    if (sign > 0) return expressions.make_view(Op::add, {x, Term::constant(offset)});
    const IntSet& domain = model_.variables[root].domain;
    return offset == 1 && !domain.empty() && domain.min() >= 0 && domain.max() <= 1
               ? expressions.make_view(Op::logical_not, {x})
               : expressions.make_view(Op::sub, {Term::constant(offset), x});
  }

  void substitute_aliases() {
    out_.images.clear();
    out_.images.reserve(model_.variables.size());
    for (VarId v = 0; v < model_.variables.size(); ++v) out_.images.push_back(make_image(v));
    const std::function<Term(Term)> image = [this](Term term) { return out_.image(term); };
    model_.expressions.replace_operands(image);
    bool changes = false;
    const std::function<void(Term)> look = [&](Term term) {
      changes = changes || out_.image(term) != term;
    };
    for (std::size_t i = 0; i < model_.constraints.size(); ++i) {
      poll();
      for_each_operand(model_.constraints[i], look);
      if (std::exchange(changes, false)) replace_operands(model_.constraints.edit(i), image);
    }
    const auto substitute = [&](Terms& terms) {
      std::transform(terms.begin(), terms.end(), terms.begin(), image);
    };
    substitute(model_.objective.terms);
    substitute(model_.search.neighbourhood);
    for (SearchPhase& phase : model_.search.phases) substitute(phase.terms);
    for (Hint& hint : model_.search.warm_start) {
      if (!hint.term.is_variable()) continue;
      const Fact fact = out_.postsolve.presolved({hint.term.id(), Relation::eq, hint.value});
      hint = {Term::variable(fact.variable), fact.value};
    }
    // A root tells solutions apart just as its aliases do.
    for (Declaration& declaration : model_.declarations) {
      for (Term& cell : declaration.cells) {
        if (cell.is_variable()) cell = Term::variable(out_.postsolve.alias_of(cell.id()).root);
      }
    }
  }

  // A row no longer shows which side was the result, so this reads the user's model.
  void mark_defined() {
    out_.defined.resize(model_.variables.size());
    const std::function<void(VarId)> mark = [this](VarId variable) {
      out_.defined[out_.postsolve.alias_of(variable).root] = true;
    };
    for (const Constraint& constraint : out_.original.constraints)
      for_each_defined(out_.original, constraint, mark);
    std::for_each(reified_.begin(), reified_.end(), mark);
  }

  Presolved& out_;
  Model& model_;
  const PresolveOptions& options_;
  RowMaker rows_;
  AliasMerger aliases_;
  std::vector<VarId> reified_;  // the Booleans that the user defined by two halves
};

}  // namespace

std::optional<VarId> Presolved::first_open() const {
  const auto open = std::find_if(closed.begin(), closed.end(), std::mem_fn(&Variable::is_open));
  return open == closed.end() ? std::nullopt
                              : std::optional(static_cast<VarId>(open - closed.begin()));
}

Solution Presolved::solution(Assignment values) const {
  postsolve.restore(values);
  if (const auto violation = find_violation(original, values))
    throw InternalError("a solution failed its check: " + *violation);
  if (model.objective.goal == Goal::satisfy) return {std::move(values)};
  std::optional<std::vector<Int>> levels = evaluate_objective(original, values);
  if (!levels) throw InternalError("a solution has no objective");
  return {std::move(values), std::move(*levels)};
}

Model without_objective(Model model) {
  for (const Term term : model.objective.terms) {
    // This is false just where the term is undefined.
    if (!term.is_node()) continue;
    model.constraints.push_back({.body = Intension{model.expressions.make(Op::le, {term, term})},
                                 .source = {model.objective.line, 0},
                                 .background = true});
  }
  model.objective = {};
  return model;
}

Presolved presolve(const Model& model, const PresolveOptions& options) {
  Presolved presolved{model, solvable_part(model)};
  if (options.ignore_objective) presolved.model = without_objective(std::move(presolved.model));
  Presolver(presolved, options).run();
  return presolved;
}

}  // namespace tauten::core

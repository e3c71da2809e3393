// Presolve turns the user's model into one in normal form, and knows no engine. In normal form:
//
// - Open bounds are closed as far as the constraints allow.
// - Whatever is linear is a row with its guard (see RowMaker), and unary rows are domains.
// - Aliases are merged. Variables keep their numbers; a merged one is fixed and occurs nowhere.
//   So is one that the reductions eliminate, which they do only to keep one optimum.
// - The objective is a linear sum.
// - A constraint keeps the id and the source of the one that it stands for.
#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "model/linear_expr.hpp"
#include "model/result/search_result.hpp"
#include "presolve/postsolve.hpp"

namespace tauten::core {

namespace structure {
class Recognition;
}

enum class PresolveMode : std::uint8_t {
  /// Each constraint is rewritten on its own, so propagation is that of the user's model.
  as_written,

  /// The solutions of the two models correspond one to one.
  all_solutions,

  /// If there is a solution, one with the best objective is kept.
  one_optimum
};

struct PresolveOptions {
  PresolveMode mode = PresolveMode::all_solutions;

  /// All solutions are then equally good. The objective must still be defined in them.
  bool ignore_objective = false;

  /// A linear equation is then only bounds consistent unless it asks for more, as other solvers
  /// have it. That keeps the tree of a search annotation the same as theirs.
  bool equations_on_bounds = false;

  /// Constraints are then also combined, as far as the mode allows. That makes propagation
  /// stronger, and so would change the tree of a search annotation.
  bool reduce = false;

  /// A solution from elsewhere may break the order that this imposes, and could then not be
  /// improved by small changes.
  bool break_symmetries = true;
  std::stop_token stop;
};

/// Any number of engines can be loaded from one of these, from any thread.
struct Presolved {
  const Model& original;
  Model model;
  Postsolve postsolve;

  /// This sum is to be minimised. It equals the first term of the objective, up to its sign.
  LinearExpr objective;

  /// If given, no solution makes that sum smaller.
  std::optional<Int> least_cost;

  /// By variable, this says whether a constraint of the user's computes it from others.
  std::vector<bool> defined;

  /// It is proved that there is no solution, even beyond the representable values.
  bool infeasible = false;

  /// If the user's model has open variables, these are its variables after closing bounds.
  std::vector<Variable> closed;

  /// By variable, these are the terms of `model` that stand for the user's. The list is empty if
  /// all stand for themselves.
  Terms images;

  /// This finds the tasks and routes of `model` on demand. It is null unless that was reduced.
  std::shared_ptr<structure::Recognition> recognition;

  /// Returns the first of the user's variables that still has an open end.
  [[nodiscard]] std::optional<VarId> first_open() const;

  [[nodiscard]] Term image(Term term) const {
    return term.is_variable() && term.id() < images.size() ? images[term.id()] : term;
  }

  /// Postsolves values for `model`, and checks them against the user's model. Throws InternalError
  /// if they are no solution.
  [[nodiscard]] Solution solution(Assignment values) const;
};

/// The model must outlive the result. Throws Interrupted on a stop request.
Presolved presolve(const Model& model, const PresolveOptions& options = {});

/// Returns a model with the same solutions, and no objective to prefer any.
Model without_objective(Model model);

}  // namespace tauten::core

// Whatever is linear becomes a row, in whichever way it was written.
#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "model/linear_expr.hpp"
#include "model/model.hpp"

namespace tauten::core {

/// Returns 1 or -1 if the row, times that, compares a count of literals with 1, and otherwise 0. A
/// Boolean with that weight is counted if it is true, and any other if it is false. The row must be
/// compared with a constant.
Int sign_of_counted_literals(const Linear& row);

/// A row is a Linear in normal form. Its condition is a set or a comparison with a constant, which
/// is strict only if it was written so on several terms. Its terms are different variables with
/// weights other than 0, and perhaps expressions that are not linear. A Boolean that implies it, or
/// is equivalent to it, is its guard.
///
/// Two kinds of linear constraint are left as they were written: one whose numbers would not be
/// representable, and an expression `!=` on several variables, which no relaxation can use.
class RowMaker {
 public:
  /// It may add expressions to the model.
  RowMaker(Model& model, std::stop_token stop) : model_(model), stop_(std::move(stop)) {}

  [[nodiscard]] bool is_row(const Linear& linear);

  /// Returns false if the constraint stays as it is. Otherwise `parts` are made to be equivalent to
  /// it, with its source. Throws Interrupted.
  bool rewrite(const Constraint& constraint, std::vector<Constraint>& parts);

 private:
  bool rewrite_predicate(Term predicate, const Constraint& whole, std::vector<Constraint>& parts);
  bool split(Term conjunction, const Constraint& whole, std::vector<Constraint>& parts);
  std::optional<Constraint> guarded_row(Term predicate, const Constraint& whole);
  std::optional<Linear> row_of(Term predicate);
  std::optional<Linear> row_of(const Linear& linear);
  std::optional<Linear> boolean_equation(Term predicate);

  [[nodiscard]] bool is_boolean(Term term) const;
  [[nodiscard]] bool is_literal(Term term) const;
  Term negation(Term literal);

  // These build one row at a time.
  void begin(bool variables_only);
  bool add(Term term, Wide weight);
  bool add_summand(Term term, Wide weight);
  std::optional<Linear> finish(Relation relation, const IntSet& set = {});

  Model& model_;
  std::stop_token stop_;
  LinearExpr terms_;
  Wide constant_ = 0;
  bool variables_only_ = false;

  // Shared expressions could make a walk exponential, so these limit it.
  std::size_t steps_left_ = 0;
  std::size_t splits_left_ = 0;

  std::vector<std::uint32_t> places_;  // by variable: where it last was in a list of terms
};

}  // namespace tauten::core

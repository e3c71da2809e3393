// This class keeps an interval for each variable, and carries them up and down the expressions.
#pragma once

#include <span>
#include <vector>

#include "model/interval/interval.hpp"
#include "model/linear_expr.hpp"
#include "model/model.hpp"

namespace tauten::core::unbounded {

class TermBounds {
 public:
  TermBounds(const Expressions& expressions, const std::vector<Variable>& variables);

  /// Takes in the variables and the nodes that have been added since.
  void grow();

  [[nodiscard]] const Expressions& expressions() const { return expressions_; }

  // The following members go up, from operands to results.

  /// The range contains the term's value wherever it is defined.
  Interval range(Term term) { return value(term).range; }
  Interval range(std::span<const LinearTerm> summands);
  bool always_defined(Term term) { return value(term).total; }

  /// Returns an interval within 0..1 that says whether the term is defined and not 0.
  Interval truth(Term term);

  // The following members go down. Each returns false if what it requires is impossible.

  /// Requires that the term be defined and lie in the interval.
  bool narrow(Term term, Interval allowed);
  bool narrow(std::span<const LinearTerm> summands, Interval allowed);
  bool require(Term term, bool holds);
  bool require_all_equal(std::span<const Term> operands);

  // The following members undo changes.

  [[nodiscard]] std::size_t mark() const { return trail_.size(); }
  [[nodiscard]] VarId changed_at(std::size_t mark) const { return trail_[mark].id; }
  void undo(std::size_t mark);

  /// Keeps every change so far for good; the mark is then 0.
  void forget() { trail_.clear(); }

  /// Drops what is remembered of inner nodes, so that they follow their variables.
  void refresh() { ++stamp_; }

  // The following members limit the work. A variable takes only so many small steps in one round,
  // and past the limit nothing more is inferred.

  void start_round(std::uint64_t work_limit) {
    ++round_;
    work_limit_ = work_limit;
  }
  void spend(std::uint64_t work) { work_ += work; }
  [[nodiscard]] std::uint64_t work() const { return work_; }
  [[nodiscard]] bool exhausted() const { return work_ > work_limit_; }

 private:
  using Operands = std::span<const Term>;

  struct Value {
    Interval range;
    bool total = true;
  };
  struct Memo {
    Value value;
    std::uint64_t stamp = 0;
  };
  struct Cell {
    Interval range;
    std::uint64_t round = 0;
    unsigned steps = 0;
  };
  struct Saved {
    Cell cell;
    VarId id;
  };

  Value value(Term term);
  Value function_value(Op op, Operands operands);
  Value choice_value(Operands operands);
  Interval comparison_truth(Term node);
  Interval connective_truth(Op op, Operands operands);

  bool narrow_variable(VarId id, Interval range);
  bool narrow_function(Op op, Operands operands, Interval result);
  bool narrow_product(Operands operands, Interval result);
  bool narrow_extremum(bool greatest, Operands operands, Interval result);
  bool narrow_division(Op op, Term a, Term b, Interval result);
  bool narrow_power(Term base, Term exponent, Interval result);
  bool narrow_difference(Term a, Term b, Interval difference);
  bool require_comparison(Term node, bool holds);
  bool require_connective(Op op, Operands operands, bool holds);

  const Expressions& expressions_;
  const std::vector<Variable>& variables_;
  std::vector<Cell> cells_;
  std::vector<Memo> memos_;
  std::vector<Saved> trail_;
  std::uint64_t stamp_ = 1;
  std::uint64_t round_ = 0;
  std::uint64_t work_ = 0;
  std::uint64_t work_limit_ = 0;
};

}  // namespace tauten::core::unbounded

#pragma once

#include <initializer_list>
#include <span>
#include <string>

#include "model/model.hpp"

namespace tauten::core {

/// This adds expressions to a model. A subclass keeps count of the memory, and words the errors.
class ExpressionBuilder {
 public:
  /// The model must outlive it.
  explicit ExpressionBuilder(Model& target) : target_(target) {}
  ExpressionBuilder(const ExpressionBuilder&) = delete;
  ExpressionBuilder& operator=(const ExpressionBuilder&) = delete;
  virtual ~ExpressionBuilder() = default;

  [[nodiscard]] const Model& built() const { return target_; }

  /// Accounts for memory before it is allocated.
  virtual void charge(Wide count, std::size_t size) = 0;

  /// These throw UnsupportedError and LimitError.
  virtual void refuse(const std::string& cause) const = 0;
  virtual void limit(const std::string& cause) const = 0;

  /// Returns a new variable, which solutions do not show, that equals the term. The term must be
  /// defined and within the values everywhere, so that the definition holds whatever its use.
  Term define(Term term, IntSet values);

  /// Posts the definitions made so far. They wait for this, so that no guard or negation gets them.
  void post_definitions(Source source);

  Term make(Op op, std::span<const Term> operands);
  Term make(Op op, std::initializer_list<Term> operands) {
    return make(op, std::span(operands.begin(), operands.size()));
  }

  /// `add`, `mul`, `min`, `max`, `logical_and` or `logical_or`; one operand stands for itself.
  Term join(Op op, std::span<const Term> operands) {
    return operands.size() == 1 ? operands[0] : make(op, operands);
  }
  Term member(Term term, const IntSet& set);
  Term compare(Term left, Relation relation, Term right);
  Term test(Term term, const Condition& condition);
  [[nodiscard]] Term constant(Wide value) const;

 private:
  Model& target_;
  Terms definitions_;
};

}  // namespace tauten::core

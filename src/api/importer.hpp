#pragma once

#include <unordered_map>

#include "api/access.hpp"

namespace tauten::detail {

/// An importer copies what the public handles hold into a model. A part that occurs many times is
/// copied once.
class Importer {
 public:
  explicit Importer(core::Model& model) : model_(model) {}
  Importer(const Importer&) = delete;
  Importer& operator=(const Importer&) = delete;
  virtual ~Importer() = default;

  core::Term term(const Expr& expression);

  /// A quantity gets a condition without an operand.
  core::Constraint constraint(const ConstraintData& given);

 protected:
  /// These return what stands for a constant or a variable, and for a global constraint's node.
  virtual core::Term leaf(const Expr& expression) = 0;
  virtual core::Term global(const ExprDetail& node) = 0;

  /// Says whether the variable is known to lie in 0..1.
  [[nodiscard]] virtual bool is_boolean(core::VarId /*variable*/) const { return false; }

  core::Model& model_;

 private:
  core::Terms terms(const std::vector<Expr>& expressions);

  /// Returns the condition as a term in 0..1, as a guard must be.
  core::Term truth(const Expr& condition);

  std::unordered_map<const ExprNode*, core::Term> copies_;
};

/// This gives each variable a namesake in a model of its own, which `variables` leads back from.
class StandaloneImporter : public Importer {
 public:
  using Importer::Importer;

  /// By variable of the model, this is the leaf that it stands for, or null.
  std::vector<const ExprNode*> variables;

 protected:
  core::Term leaf(const Expr& expression) final;
  core::Term add_named(std::string name, core::IntSet domain, const ExprNode* leaf = nullptr);

 private:
  std::map<std::pair<const Lineage*, core::VarId>, core::Term> known_;
};

/// Returns the condition of a quantity's body.
core::Condition& condition_of(core::Body& body);

/// Returns a text for people, with at most so many items of each list.
std::string describe(const ConstraintData& data, std::size_t items);

}  // namespace tauten::detail

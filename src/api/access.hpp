// This file defines what the public handles hold, and the one way to reach it.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <unordered_set>
#include <utility>
#include <vector>

#include "model/interval/term_bounds.hpp"
#include "model/names.hpp"
#include "solve/solve.hpp"
#include "tauten/tauten.hpp"

namespace tauten::detail {

/// A lineage tells models apart, even in other processes.
struct Lineage {
  using Id = std::array<std::uint64_t, 2>;
  static Id random_id();

  /// A copy takes the variables that its original had then.
  std::shared_ptr<const Lineage> original;
  std::size_t inherited = 0;
  Id id = random_id();
};
using Identity = std::shared_ptr<const Lineage>;

/// This is what few nodes have, or many share.
struct ExprDetail {
  core::IntSet set;  // of `member`

  /// A variable is a cell of the array of this name, whose variables are numbered from `first`.
  std::string name;
  std::vector<std::size_t> sizes;
  core::VarId first = 0;
  core::Labels labels;

  /// The node is what this computes or, if it is no quantity, whether it holds.
  std::shared_ptr<const ConstraintData> global;
  bool is_quantity = false;
};

struct ExprNode {
  /// The leaf is a constant or a variable, or none for an operation.
  core::Term leaf;
  Identity owner;  // null for a literal
  std::shared_ptr<const ExprDetail> detail;

  core::Op op = core::Op::add;
  std::uint8_t bundling = 0;  // how many times operands of a long chain were gathered to make it
  unsigned depth = 0;
  std::vector<Expr> operands;

  [[nodiscard]] bool is_global() const { return detail && detail->global; }
};

struct ConstraintData {
  using Build = std::function<core::Body(std::vector<core::Terms>&, const core::Condition&)>;

  /// Makes a global constraint from its lists. Without it, `operand` is the predicate.
  Build build;
  std::vector<std::vector<Expr>> lists;
  core::Relation relation = core::Relation::eq;
  std::optional<Expr> operand;
  std::optional<Expr> guard;

  /// Each item of the lists is read as true or false, and becomes a term in 0..1.
  bool truths = false;

  /// If given, explanations show this in place of what the constraint is made of.
  std::string text;

  /// This is the function that made it.
  std::string_view name;

  /// These name the values of a quantity.
  core::Labels labels;

  /// If it compares a quantity with the operand, this is that quantity.
  std::shared_ptr<const ConstraintData> quantity;
};

/// An outline is what solutions need of a model: its names, without its constraints.
struct Outline {
  explicit Outline(const core::Model& whole);

  core::Model model;
  [[nodiscard]] const core::Names& names() const;

 private:
  mutable std::once_flag once_;
  mutable std::optional<core::Names> names_;
};

struct IntervalData {
  std::string name;
  std::vector<Var> variables;
  Expr duration;
  Expr present;
  Expr end;

  /// The start lies within these, whether or not the task is present.
  Interval starts;
};

struct ModelData {
  core::Model model;
  Identity identity = std::make_shared<const Lineage>();
  std::uint32_t next_constraint = 0;
  std::unordered_set<std::string> taken_names;
  bool from_xcsp3 = false;

  /// These terms stand for the quantities and the constraints that are part of expressions.
  std::map<std::shared_ptr<const ConstraintData>, core::Term> globals;
  std::optional<core::unbounded::TermBounds> bounds;

  /// The first call after a variable was added builds it.
  [[nodiscard]] std::shared_ptr<const Outline> outline() const;
  void forget_outline() { outline_.reset(); }

  /// Returns a new variable that no solution shows.
  core::Term add_auxiliary(core::Variable variable);

 private:
  mutable std::shared_ptr<const Outline> outline_;
  mutable std::mutex outline_mutex_;
};

struct PropagationData {
  Identity owner;
  core::Closure closure;
  std::string report;
  std::vector<std::string> names;  // of each variable, if the closure has relations or an order
  std::vector<Propagation::Derived> derived;
};

struct SolutionData {
  Identity owner;
  std::shared_ptr<const Outline> outline;
  core::Solution found;

  /// Its terms mean nothing here.
  std::shared_ptr<const core::Objective> objective;
};

struct Access {
  template <class Handle, class Data>
  static Handle wrap(Data data) {
    return Handle(std::move(data));
  }

  static const std::shared_ptr<ExprNode>& node(const Expr& expression) { return expression.node_; }
  static const std::vector<Expr>& items(const ExprList& list) { return list.items_; }
  static const ConstraintData& data(const Constraint& constraint) { return *constraint.data_; }
  static const ConstraintData& data(const Quantity& quantity) { return *quantity.data_; }
  static const auto& shared(const Constraint& constraint) { return constraint.data_; }
  static const auto& shared(const Quantity& quantity) { return quantity.data_; }
  static const SolutionData& data(const Solution& solution) { return *solution.data_; }
  static const IntervalData& data(const IntervalVar& task) { return *task.data_; }
  static const ModelData& data(const Model& model) { return *model.data_; }
  static ModelData& data(Model& model) { return *model.data_; }
  static const NetworkData& data(const Network& network) { return *network.data_; }
};

/// Makes one node, as it is given.
Expr operation(core::Op op, std::vector<Expr> operands);

/// Throws std::invalid_argument if the leaf is another model's, or has an id of `count` or more.
core::Term checked_leaf(const Expr& leaf, const Identity& owner, std::size_t count);

/// Makes the node of a quantity, or of the truth of a global constraint without a guard.
Expr global_node(std::shared_ptr<const ConstraintData> global, bool is_quantity);

/// Returns the names of the values, if it is a variable that Model::add_enum made.
const core::LabelList* labels_of(const Expr& expression);

/// These copy it into the model; its variables are checked as by checked_leaf. A global constraint
/// within an expression gets a variable, and background constraints that define that.
core::Term import_term(ModelData& data, const Expr& expression);
core::Constraint import_constraint(ModelData& data, const Constraint& constraint);

/// Only checks its variables.
void require_own(const ModelData& data, const Expr& expression);

/// Returns nothing if it is undefined in the solution.
std::optional<core::Wide> evaluate(const SolutionData& solution, const Expr& expression);

/// Adds constraints that explanations take as one, and returns the index by which they know it.
std::size_t add_group(ModelData& data, std::vector<core::Constraint> parts, const Label& label,
                      const std::string& text);

/// Makes the handle of a model that has been read.
Model model_of(core::Model loaded);

/// Makes the handle of a constant, or of one of the model's variables.
Expr leaf_handle(const ModelData& data, core::Term leaf);

/// Returns the name, or a new one if it is empty. Throws std::invalid_argument if the name is taken
/// with one of the suffixes.
std::string free_stem(const ModelData& data, const std::string& name,
                      std::initializer_list<std::string_view> suffixes);

/// Throws std::invalid_argument if the outline has no variable of that name.
Var variable_named(const Outline& outline, const Identity& owner, std::string_view name);

/// This makes the handles of solutions of the model as it is now, under this objective.
struct SolutionMaker {
  SolutionMaker(const ModelData& data, const core::Objective& own)
      : owner(data.identity),
        outline(data.outline()),
        objective(std::make_shared<const core::Objective>(own)) {}

  Solution operator()(const core::Solution& found) const {
    return Access::wrap<Solution>(
        std::make_shared<const SolutionData>(SolutionData{owner, outline, found, objective}));
  }

  Identity owner;
  std::shared_ptr<const Outline> outline;
  std::shared_ptr<const core::Objective> objective;
};

/// Returns the bound in the units of the file, rounded outward, if that fits a Value.
std::optional<Value> whole_bound(const core::Objective& objective, std::optional<Value> bound);

/// Throws std::invalid_argument beyond kValueLimit.
Value checked_value(Value value);

core::IntSet to_int_set(const std::vector<Interval>& intervals);
std::vector<Interval> to_intervals(const core::IntSet& set);

}  // namespace tauten::detail

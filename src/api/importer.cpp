#include "api/importer.hpp"

#include <algorithm>
#include <stdexcept>

namespace tauten::detail {
namespace {

class Checker final : public Importer {
 public:
  Checker(core::Model& scratch, const ModelData& data) : Importer(scratch), data_(data) {}

 private:
  core::Term leaf(const Expr& expression) override {
    return checked_leaf(expression, data_.identity, data_.model.variables.size());
  }
  core::Term global(const ExprDetail& node) override {
    constraint(*node.global);
    return core::Term::constant(0);
  }

  const ModelData& data_;
};

}  // namespace

core::Term Importer::term(const Expr& expression) {
  const std::shared_ptr<ExprNode>& node = Access::node(expression);
  if (!node->leaf.is_none()) return leaf(expression);
  const bool shared = node.use_count() > 1;
  if (const auto known = copies_.find(node.get()); shared && known != copies_.end())
    return known->second;
  const core::Terms operands = terms(node->operands);
  const core::Term copy = node->is_global() ? global(*node->detail)
                          : node->op == core::Op::member
                              ? model_.expressions.make_member(operands[0], node->detail->set)
                              : model_.expressions.make(node->op, operands);
  if (shared) copies_[node.get()] = copy;
  return copy;
}

core::Terms Importer::terms(const std::vector<Expr>& expressions) {
  core::Terms result;
  result.reserve(expressions.size());
  for (const Expr& expression : expressions) result.push_back(term(expression));
  return result;
}

core::Term Importer::truth(const Expr& condition) {
  const core::Term value = term(condition);
  if (value.is_node() && core::is_predicate(model_.expressions.op(value))) return value;
  if (value.is_variable() && is_boolean(value.id())) return value;
  return model_.expressions.make(core::Op::ne, {value, core::Term::constant(0)});
}

core::Constraint Importer::constraint(const ConstraintData& given) {
  const core::Term guard = given.guard ? truth(*given.guard) : core::Term();
  const core::Term operand = given.operand ? term(*given.operand) : core::Term();
  if (!given.build) return {.body = core::Intension{operand}, .guard = guard};
  std::vector<core::Terms> lists;
  lists.reserve(given.lists.size());
  for (const std::vector<Expr>& list : given.lists) {
    core::Terms& own = lists.emplace_back(given.truths ? core::Terms() : terms(list));
    for (std::size_t k = 0; given.truths && k < list.size(); ++k) {
      const core::Term fixed = Access::node(list[k])->leaf;
      own.push_back(fixed.is_constant() ? core::Term::constant(fixed.value() != 0 ? 1 : 0)
                                        : truth(list[k]));
    }
  }
  return {.body = given.build(lists, {given.relation, operand}), .guard = guard};
}

core::Term StandaloneImporter::leaf(const Expr& expression) {
  const ExprNode& node = *Access::node(expression);
  if (node.leaf.is_constant()) return node.leaf;
  const auto [entry, fresh] = known_.try_emplace({node.owner.get(), node.leaf.id()});
  if (fresh)
    entry->second = add_named(Access::wrap<Var>(expression).name(), core::IntSet::all(), &node);
  return entry->second;
}

core::Term StandaloneImporter::add_named(std::string name, core::IntSet domain,
                                         const ExprNode* leaf) {
  const core::Term variable = model_.add_variable(std::move(domain));
  model_.declarations.push_back(
      {.name = std::move(name),
       .cells = {variable},
       .value_labels = leaf != nullptr && leaf->detail ? leaf->detail->labels : nullptr});
  variables.push_back(leaf);
  return variable;
}

core::Condition& condition_of(core::Body& body) {
  return std::visit(
      [](auto& kind) -> core::Condition& {
        if constexpr (requires { kind.condition; }) return kind.condition;
        throw std::invalid_argument("the constraint computes no quantity");
      },
      body);
}

core::Term checked_leaf(const Expr& leaf, const Identity& owner, std::size_t count) {
  const ExprNode& node = *Access::node(leaf);
  for (const Lineage* model = owner.get(); node.owner && node.owner.get() != model;
       model = model->original.get()) {
    if (model == nullptr) throw std::invalid_argument("the variable belongs to another model");
    if (model->id == node.owner->id) break;
    count = std::min(count, model->inherited);
  }
  if (node.leaf.is_variable() && node.leaf.id() >= count) {
    throw std::invalid_argument("the variable was added after this result or copy was made");
  }
  return node.leaf;
}

void require_own(const ModelData& data, const Expr& expression) {
  core::Model scratch;
  Checker(scratch, data).term(expression);
}

}  // namespace tauten::detail

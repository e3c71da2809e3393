// Everything is packed as a model in the JSON form, so that one version number covers it all.
#include "tauten/detail/packing.hpp"

#include <stdexcept>

#include "api/importer.hpp"
#include "formats/json/model_form.hpp"
#include "model/scope.hpp"

namespace tauten::detail {
namespace {

using core::Term;

std::string form_of(const core::Model& model) {
  std::string text;
  core::write_model_form(model, [&](std::string_view piece) { text += piece; });
  return text;
}

core::Model model_in(const Packed& packed) {
  core::Input input = core::Input::from_text(packed.form, "<pickle>");
  return core::read_model_form(input, {});
}

void require_sound(bool is_sound) {
  if (!is_sound) throw std::invalid_argument("the pickle is damaged");
}

Packed with_ancestors(std::string form, const Identity& owner) {
  Packed packed{std::move(form)};
  for (const Lineage* each = owner.get(); each != nullptr; each = each->original.get())
    packed.identities.push_back({each->id[0], each->id[1], each->inherited});
  return packed;
}

Identity identity_in(const Packed& packed) {
  Identity identity;
  for (auto each = packed.identities.rbegin(); each != packed.identities.rend(); ++each)
    identity =
        std::make_shared<const Lineage>(Lineage{identity, (*each)[2], {(*each)[0], (*each)[1]}});
  require_sound(identity != nullptr);
  return identity;
}

/// A global constraint's node becomes a variable without an identity. That is the operand of a
/// quantity's condition, or the guard of another constraint.
class Packer final : public StandaloneImporter {
 public:
  using StandaloneImporter::StandaloneImporter;

 private:
  Term global(const ExprDetail& node) override {
    constexpr std::size_t kItems = 8;
    core::Constraint own = constraint(*node.global);
    const Term result = add_named(describe(*node.global, kItems), {0, 1});
    (node.is_quantity ? condition_of(own.body).operand : own.guard) = result;
    own.source.index = result.id();
    model_.constraints.push_back(std::move(own));
    return result;
  }
};

class Unpacker {
 public:
  explicit Unpacker(const Packed& packed)
      : model_(model_in(packed)), nodes_(model_.expressions.size()) {
    require_sound(packed.identities.size() == model_.variables.size() &&
                  model_.declarations.size() == model_.variables.size());
    std::size_t next = 0;
    for (const auto& [high, low, id] : packed.identities) {
      const core::Declaration& naming = model_.declarations[variables_.size()];
      if (high == 0 && low == 0) {
        require_sound(next < model_.constraints.size());
        variables_.push_back(global_of(model_.constraints[next++], naming.name));
        continue;
      }
      variables_.push_back(Access::wrap<Expr>(std::make_shared<ExprNode>(
          ExprNode{Term::variable(static_cast<core::VarId>(id)),
                   std::make_shared<const Lineage>(Lineage{nullptr, 0, {high, low}}),
                   std::make_shared<const ExprDetail>(
                       ExprDetail{.name = naming.name, .labels = naming.value_labels})})));
    }
  }

  std::vector<Expr> expressions() {
    std::vector<Expr> all;
    for (const Term term : model_.objective.terms) all.push_back(expression_of(term));
    return all;
  }

 private:
  Expr expression_of(Term term) {
    if (term.is_constant()) return term.value();
    require_sound(term.is_node() || term.id() < variables_.size());
    if (term.is_variable()) return variables_[term.id()];
    std::optional<Expr>& known = nodes_[term.id()];
    if (known) return *known;
    std::vector<Expr> operands;
    for (const Term operand : model_.expressions.operands(term))
      operands.push_back(expression_of(operand));
    const core::Op op = model_.expressions.op(term);
    known =
        op == core::Op::member
            ? is_in(operands[0], Domain::of_intervals(to_intervals(model_.expressions.set(term))))
            : operation(op, std::move(operands));
    return *known;
  }

  Expr global_of(core::Constraint shape, const std::string& text) {
    const bool is_quantity = std::exchange(shape.guard, {}).is_none();
    if (is_quantity) condition_of(shape.body).operand = {};
    ConstraintData data{.lists = {{}}, .text = text};
    core::for_each_operand(shape,
                           [&](Term operand) { data.lists[0].push_back(expression_of(operand)); });
    data.build = [shape = std::move(shape)](std::vector<core::Terms>& lists,
                                            const core::Condition&) {
      core::Constraint own = shape;
      core::replace_operands(own, [next = lists[0].begin()](Term) mutable { return *next++; });
      return own.body;
    };
    return global_node(std::make_shared<const ConstraintData>(std::move(data)), is_quantity);
  }

  const core::Model model_;
  std::vector<Expr> variables_;
  std::vector<std::optional<Expr>> nodes_;
};

}  // namespace

Packed pack(const Model& model) {
  return with_ancestors(form_of(Access::data(model).model), Access::data(model).identity);
}

Model unpack_model(const Packed& packed) {
  Model model = model_of(model_in(packed));
  ModelData& data = Access::data(model);
  data.identity =
      std::make_shared<const Lineage>(Lineage{identity_in(packed), data.model.variables.size()});
  return model;
}

// The values are the domains.
Packed pack(const Solution& solution) {
  const SolutionData& data = Access::data(solution);
  core::Model model = data.outline->model;
  for (std::size_t x = 0; x < model.variables.size(); ++x)
    model.variables[x] = {.domain = {data.found.values[x], data.found.values[x]},
                          .name = model.variables[x].name};
  if (!data.found.objective.empty()) model.objective = *data.objective;
  std::transform(data.found.objective.begin(), data.found.objective.end(),
                 model.objective.terms.begin(), Term::constant);
  Packed packed = with_ancestors(form_of(model), data.owner);
  packed.numbers.push_back(static_cast<Value>(1e6 * data.found.seconds));
  if (data.found.bound) packed.numbers.push_back(*data.found.bound);
  return packed;
}

Solution unpack_solution(const Packed& packed) {
  const core::Model model = model_in(packed);
  const std::vector<Value>& numbers = packed.numbers;
  require_sound(!numbers.empty());
  core::Solution found{.seconds = static_cast<double>(numbers[0]) / 1e6};
  if (numbers.size() > 1) found.bound = numbers[1];
  for (const core::Variable& variable : model.variables) {
    require_sound(!variable.domain.empty());
    found.values.push_back(variable.domain.min());
  }
  for (const Term term : model.objective.terms) found.objective.push_back(term.value());
  return Access::wrap<Solution>(std::make_shared<const SolutionData>(
      SolutionData{identity_in(packed), std::make_shared<const Outline>(model), std::move(found),
                   std::make_shared<const core::Objective>(model.objective)}));
}

// The expressions are the terms of the objective.
Packed pack(const std::vector<Expr>& expressions) {
  core::Model model;
  Packer packer(model);
  for (const Expr& expression : expressions)
    model.objective.terms.push_back(packer.term(expression));
  if (!expressions.empty()) model.objective.goal = core::Goal::minimize;
  Packed packed{form_of(model)};
  for (const ExprNode* leaf : packer.variables) {
    packed.identities.push_back({});
    if (leaf != nullptr)
      packed.identities.back() = {leaf->owner->id[0], leaf->owner->id[1], leaf->leaf.id()};
  }
  return packed;
}

std::vector<Expr> unpack_expressions(const Packed& packed) {
  return Unpacker(packed).expressions();
}

Var as_variable(const Expr& leaf) {
  require_sound(!Access::node(leaf)->leaf.is_none());
  return Access::wrap<Var>(leaf);
}

std::vector<Expr> parts_of(const IntervalVar& task) {
  const IntervalData& data = Access::data(task);
  std::vector<Expr> parts{data.starts.min, data.starts.max, data.duration, data.present, data.end};
  parts.insert(parts.end(), data.variables.begin(), data.variables.end());
  return parts;
}

IntervalVar task_of(const std::string& name, const std::vector<Expr>& parts) {
  constexpr std::size_t kFirstVariable = 5;
  require_sound(parts.size() > kFirstVariable);
  IntervalData data{
      name,     {},
      parts[2], parts[3],
      parts[4], {Access::node(parts[0])->leaf.value(), Access::node(parts[1])->leaf.value()}};
  for (const Expr& part : std::span(parts).subspan(kFirstVariable))
    data.variables.push_back(as_variable(part));
  return Access::wrap<IntervalVar>(std::make_shared<const IntervalData>(std::move(data)));
}

}  // namespace tauten::detail

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <random>
#include <stdexcept>

#include "api/building.hpp"
#include "app/model_output.hpp"
#include "app/problem_files.hpp"
#include "formats/json/fields.hpp"
#include "model/describe.hpp"

namespace tauten {
namespace {

/// There is one domain for all the cells, or one for each.
std::vector<Var> declare_variables(detail::ModelData& data, const std::string& name,
                                   const std::vector<std::size_t>& sizes,
                                   std::span<const Domain> domains,
                                   const core::Labels& labels = nullptr) {
  core::Model& model = data.model;
  core::Declaration declaration{.name = name, .value_labels = labels};
  core::Wide cells = 1;
  for (const std::size_t size : sizes) {
    declaration.axes.push_back({0, core::saturate(size) - 1});
    cells = core::saturate(cells * core::saturate(size));
  }
  const auto count = static_cast<std::size_t>(cells);
  if (count >= std::numeric_limits<core::VarId>::max() - model.variables.size()) {
    throw LimitError("a model has fewer than 2^32 variables");
  }
  if (domains.size() != 1) detail::require_length("domains", domains.size(), count);
  if (name.empty()) declaration.name = fmt::format("_v{}", model.variables.size());
  if (count > 0 && !data.taken_names.insert(declaration.name).second) {
    throw std::invalid_argument(fmt::format("the name '{}' is taken", declaration.name));
  }
  data.forget_outline();
  const auto shared = std::make_shared<const detail::ExprDetail>(
      detail::ExprDetail{.name = declaration.name,
                         .sizes = sizes,
                         .first = static_cast<core::VarId>(model.variables.size()),
                         .labels = labels});
  core::IntSet values;
  std::vector<Var> variables;
  variables.reserve(count);
  for (std::size_t k = 0; k < count; ++k) {
    if (k < domains.size()) values = detail::to_int_set(domains[k].intervals());
    declaration.cells.push_back(model.add_variable(values));
    variables.push_back(
        detail::Access::wrap<Var>(detail::Access::wrap<Expr>(std::make_shared<detail::ExprNode>(
            detail::ExprNode{declaration.cells.back(), data.identity, shared}))));
  }
  if (count > 0) model.declarations.push_back(std::move(declaration));
  return variables;
}

Expr named_leaf(core::Term leaf, const detail::Identity& owner, std::string name,
                core::Labels labels = nullptr) {
  auto naming = std::make_shared<const detail::ExprDetail>(
      detail::ExprDetail{.name = std::move(name), .labels = std::move(labels)});
  return detail::Access::wrap<Expr>(
      std::make_shared<detail::ExprNode>(detail::ExprNode{leaf, owner, std::move(naming)}));
}

void set_objective(detail::ModelData& data, core::Goal goal, const ExprList& objectives,
                   bool ranked) {
  core::Objective objective{.goal = goal, .ranked = ranked};
  for (const Expr& each : detail::Access::items(objectives))
    objective.terms.push_back(detail::import_term(data, each));
  if (objective.terms.empty())
    throw std::invalid_argument("expected one objective or more, not an empty list");
  data.model.objective = std::move(objective);
}

template <class Choice>
Choice choice_named(std::string_view what, std::string_view name) {
  const auto& names = core::model_form::kNamesOf<Choice>;
  const auto* found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return static_cast<Choice>(found - names.begin());
  throw std::invalid_argument(
      fmt::format("{}: expected one of {}, not '{}'", what, fmt::join(names, ", "), name));
}

}  // namespace

detail::Lineage::Id detail::Lineage::random_id() {
  std::random_device source;
  std::uniform_int_distribution<std::uint64_t> any;
  return {any(source), any(source)};
}

detail::Outline::Outline(const core::Model& whole)
    : model{.file = whole.file,
            .format = whole.format,
            .variables = whole.variables,
            .declarations = whole.declarations,
            .symbols = whole.symbols,
            .soft = whole.soft} {}

const core::Names& detail::Outline::names() const {
  std::call_once(once_, [this] { names_.emplace(model); });
  return *names_;
}

std::shared_ptr<const detail::Outline> detail::ModelData::outline() const {
  const std::scoped_lock lock(outline_mutex_);
  if (!outline_) outline_ = std::make_shared<const Outline>(model);
  return outline_;
}

core::Term detail::ModelData::add_auxiliary(core::Variable variable) {
  forget_outline();
  const core::Term term = model.add_variable({});
  model.variables.back() = std::move(variable);
  return term;
}

Expr detail::leaf_handle(const ModelData& data, core::Term leaf) {
  if (leaf.is_variable())
    return named_leaf(leaf, data.identity, data.model.variables[leaf.id()].name);
  return Access::wrap<Expr>(std::make_shared<ExprNode>(ExprNode{leaf, data.identity}));
}

Var detail::variable_named(const Outline& outline, const Identity& owner, std::string_view name) {
  const std::optional<core::Names::Found> found = outline.names().locate(name);
  if (!found) throw std::invalid_argument(fmt::format("the model has no variable '{}'", name));
  // The members of MiniZinc's enums count from 1, and stay numbers here.
  const core::Labels labels =
      found->declaration != nullptr ? found->declaration->value_labels : nullptr;
  return Access::wrap<Var>(named_leaf(found->term, owner, std::string(name),
                                      labels && labels->first == 0 ? labels : nullptr));
}

Model detail::model_of(core::Model loaded) {
  Model result;
  ModelData& data = Access::data(result);
  data.model = std::move(loaded);
  for (const core::Declaration& declaration : data.model.declarations)
    data.taken_names.insert(declaration.name);
  data.next_constraint = data.model.next_source();
  for (const Origin& origin : data.model.origins) {
    data.next_constraint =
        std::max(data.next_constraint, static_cast<std::uint32_t>(origin.index + 1));
  }
  return result;
}

std::string detail::free_stem(const ModelData& data, const std::string& name,
                              std::initializer_list<std::string_view> suffixes) {
  std::string stem = name.empty() ? fmt::format("_v{}", data.model.variables.size()) : name;
  for (const std::string_view suffix : suffixes) {
    if (data.taken_names.contains(stem + std::string(suffix))) {
      throw std::invalid_argument(fmt::format("the name '{}' is taken", stem));
    }
  }
  return stem;
}

std::size_t detail::add_group(ModelData& data, std::vector<core::Constraint> parts,
                              const Label& label, const std::string& text) {
  const std::uint32_t source = data.next_constraint;
  for (core::Constraint& part : parts) {
    part.source.index = source;
    data.model.constraints.push_back(std::move(part));
  }
  if (!label.name.empty() || !label.file.empty() || label.line != 0 || !text.empty()) {
    data.model.set_origin(source,
                          {source, label.name, label.file, label.line, core::on_one_line(text)});
  }
  return data.next_constraint++;
}

Model::Model() : data_(std::make_unique<detail::ModelData>()) {}

Model::Model(const Model& other) : Model() {
  const detail::ModelData& original = *other.data_;
  data_->model = original.model;
  data_->identity = std::make_shared<const detail::Lineage>(
      detail::Lineage{original.identity, original.model.variables.size()});
  data_->next_constraint = original.next_constraint;
  data_->taken_names = original.taken_names;
  data_->globals = original.globals;
  data_->from_xcsp3 = original.from_xcsp3;
}

Model::Model(Model&& other) noexcept = default;
Model& Model::operator=(Model&& other) noexcept = default;
Model::~Model() = default;

Model Model::load(const std::string& path, const LoadOptions& options) try {
  std::vector<std::string> paths = options.data;
  paths.insert(paths.begin(), path);
  core::ProblemFiles files(
      std::move(paths),
      options.format.empty() ? std::nullopt : std::optional(core::language_named(options.format)),
      {.stop = options.stop,
       .warn = options.on_warning,
       .memory_limit = options.memory_limit,
       .origins = options.explainable ? core::Origins::separable : core::Origins::noted});
  Model result = detail::model_of(files.read(true).model);
  result.data_->from_xcsp3 = files.language() == core::Language::xcsp3;
  return result;
} catch (const core::Interrupted&) {
  throw LimitError("stopped while reading " + path);
}

void Model::save(const std::string& path) const {
  core::OutputFile file(path);
  core::write_model(data_->model, {.variables = data_->model.variables}, !core::names_xcsp3(path),
                    file);
}

Var Model::add_variable(const Domain& domain, const std::string& name) {
  return add_array({}, domain, name).front();
}

std::vector<Var> Model::add_variables(std::size_t count, const Domain& domain,
                                      const std::string& name) {
  return add_array({count}, domain, name);
}

std::vector<Var> Model::add_array(const std::vector<std::size_t>& sizes, const Domain& domain,
                                  const std::string& name) {
  return declare_variables(*data_, name, sizes, {&domain, 1});
}

std::vector<Var> Model::add_array_of(const std::vector<std::size_t>& sizes,
                                     const std::vector<Domain>& domains, const std::string& name) {
  return declare_variables(*data_, name, sizes, domains);
}

Var Model::add_enum(const std::vector<std::string>& labels, const std::string& name) {
  return add_enum_array({}, labels, name).front();
}

std::vector<Var> Model::add_enum_array(const std::vector<std::size_t>& sizes,
                                       const std::vector<std::string>& labels,
                                       const std::string& name) {
  if (labels.empty()) throw std::invalid_argument("values: expected one name or more");
  std::unordered_set<std::string_view> seen;
  for (const std::string& label : labels) {
    if (!seen.insert(label).second)
      throw std::invalid_argument(
          fmt::format("values: expected each name once, not '{}' twice", label));
  }
  const Domain positions(0, std::ssize(labels) - 1);
  return declare_variables(*data_, name, sizes, {&positions, 1},
                           std::make_shared<const core::LabelList>(core::LabelList{labels, 0}));
}

std::size_t Model::add(const Constraint& constraint, const Label& label) {
  std::vector<core::Constraint> parts;
  parts.push_back(detail::import_constraint(*data_, constraint));
  return detail::add_group(*data_, std::move(parts), label, detail::Access::data(constraint).text);
}

Expr Model::add_soft(const Constraint& constraint, Value weight, const Label& label) {
  detail::require_not_negative("weight", weight);
  core::Model& model = data_->model;
  const core::Term fails = detail::import_term(*data_, !reify(constraint));
  const std::string text = describe(constraint);
  constexpr std::size_t kLongestName = 80;
  const core::Term broken = data_->add_auxiliary(
      {.domain = {0, 1},
       .name = fmt::format(
           "broken({})", core::on_one_line(label.name.empty() ? text : label.name, kLongestName))});
  std::vector<core::Constraint> definition{
      {.body = core::Intension{fails}, .guard = broken, .reified = true, .background = true}};
  const std::size_t index = detail::add_group(*data_, std::move(definition), {}, {});
  model.soft.push_back({broken.id(), weight, {index, label.name, label.file, label.line, text}});
  const Expr penalty = detail::leaf_handle(*data_, broken);
  return weight == 1 ? penalty : weight * penalty;
}

void Model::minimize(const Expr& objective) {
  set_objective(*data_, core::Goal::minimize, {objective}, false);
}

void Model::maximize(const Expr& objective) {
  set_objective(*data_, core::Goal::maximize, {objective}, false);
}

void Model::minimize_ranked(const ExprList& objectives) {
  set_objective(*data_, core::Goal::minimize, objectives, true);
}

void Model::maximize_ranked(const ExprList& objectives) {
  set_objective(*data_, core::Goal::maximize, objectives, true);
}

void Model::add_search_order(const std::vector<Var>& variables, std::string_view select,
                             std::string_view value) {
  core::SearchPhase phase{{},
                          choice_named<core::VariableChoice>("select", select),
                          choice_named<core::ValueChoice>("value", value)};
  for (const Var& variable : variables)
    phase.terms.push_back(detail::import_term(*data_, variable));
  data_->model.search.phases.push_back(std::move(phase));
  data_->model.search.advisory = false;
}

std::vector<std::string> Model::variable_names() const {
  std::vector<std::string> names;
  core::for_each_cell(data_->model, [&](const std::string& name, core::Term,
                                        const core::Declaration&) { names.push_back(name); });
  return names;
}

Var Model::variable(std::string_view name) const {
  return detail::variable_named(*data_->outline(), data_->identity, name);
}

}  // namespace tauten

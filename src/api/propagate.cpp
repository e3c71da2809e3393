#include <limits>

#include "api/options.hpp"
#include "app/answers.hpp"
#include "app/model_output.hpp"

namespace tauten {

PropagationStatus Propagation::status() const {
  return core::status_of(data_->closure);
}

Domain Propagation::domain(const Var& variable) const {
  const core::Closure& closure = data_->closure;
  const std::size_t count =
      closure.inconsistent ? std::numeric_limits<std::size_t>::max() : closure.variables.size();
  const core::Term term = detail::checked_leaf(variable, data_->owner, count);
  if (closure.inconsistent) return {};
  if (term.is_constant()) return {term.value(), term.value()};
  return Domain::of_intervals(detail::to_intervals(closure.variables[term.id()].domain));
}

std::vector<Propagation::Relation> Propagation::relations() const {
  std::vector<Relation> all;
  if (!data_->closure.for_each_relation) return all;
  data_->closure.for_each_relation([&](const core::RelationLeft& left) {
    Relation& relation = all.emplace_back();
    for (const core::VarId x : left.scope) relation.scope.push_back(data_->names[x]);
    for (auto row = left.tuples.cells.begin(); row != left.tuples.cells.end();
         row += std::ssize(left.scope))
      relation.tuples.emplace_back(row, row + std::ssize(left.scope));
  });
  return all;
}

const std::vector<Propagation::Derived>& Propagation::derived() const {
  return data_->derived;
}

std::vector<std::string> Propagation::order() const {
  std::vector<std::string> names;
  for (const core::VarId x : data_->closure.order) names.push_back(data_->names[x]);
  return names;
}

std::size_t Propagation::skipped() const {
  return data_->closure.skipped.size();
}

const std::string& Propagation::report() const {
  return data_->report;
}

Propagation propagate(const Model& model, std::string_view algorithm,
                      const PropagateOptions& options) {
  const detail::ModelData& data = detail::Access::data(model);
  core::SolverOptions settings = detail::solver_options(options);
  settings.output_as_json = !data.from_xcsp3 && !core::names_xcsp3(options.output);
  settings.min_fill = options.min_fill;
  settings.order = detail::ids_of(data, options.order);
  core::Reply<core::Closure> reply = core::ask_propagate(data.model, algorithm, settings);
  core::Closure& closure = reply.result;
  std::vector<std::string> names;
  std::vector<Propagation::Derived> derived;
  if (closure.for_each_relation || !closure.order.empty() || !closure.derived.empty()) {
    const core::Names all(data.model);
    for (core::VarId x = 0; x < data.model.variables.size(); ++x) names.push_back(all.of(x));
    for (const core::DerivedConstraint& one : std::exchange(closure.derived, {})) {
      derived.push_back({{}, one.coefficients, one.sign(), one.bound, one.text(all)});
      for (const core::VarId x : one.scope) derived.back().scope.push_back(names[x]);
    }
  }
  return detail::Access::wrap<Propagation>(std::make_shared<const detail::PropagationData>(
      detail::PropagationData{data.identity, std::move(closure), std::move(reply.report),
                              std::move(names), std::move(derived)}));
}

}  // namespace tauten

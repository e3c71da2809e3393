// This file turns hints into values of a model's variables.
#include <stdexcept>

#include "api/options.hpp"

namespace tauten::detail {
namespace {

/// Returns how many variables, from the first on, the two have from a common original.
std::size_t shared_variables(const SolutionData& solution, const ModelData& data) {
  std::size_t own = solution.found.values.size();
  for (const Lineage* a = solution.owner.get(); a != nullptr; a = a->original.get()) {
    std::size_t count = std::min(own, data.model.variables.size());
    for (const Lineage* b = data.identity.get(); b != nullptr; b = b->original.get()) {
      if (a->id == b->id) return count;
      count = std::min(count, b->inherited);
    }
    own = std::min(own, a->inherited);
  }
  return 0;
}

void match_by_name(const SolutionData& solution, const ModelData& data,
                   std::vector<std::optional<Value>>& values) {
  const core::Names& names = solution.outline->names();
  core::for_each_cell(
      data.model, [&](const std::string& name, core::Term cell, const core::Declaration& own) {
        if (!cell.is_variable() || values[cell.id()]) return;
        const std::optional<core::Names::Found> found = names.locate(name);
        if (!found) return;
        const Value value = core::value_in(solution.found.values, found->term);
        const core::Labels theirs =
            found->declaration != nullptr ? found->declaration->value_labels : nullptr;
        values[cell.id()] = theirs && own.value_labels
                                ? core::number_of(own.value_labels, core::label_of(theirs, value))
                                : value;
      });
}

}  // namespace

std::vector<core::Fact> facts_of(const Hint& hint, const ModelData& data) {
  if (!hint.solution && hint.values.empty()) return {};
  std::vector<std::optional<Value>> values(data.model.variables.size());
  if (hint.solution) {
    const SolutionData& solution = Access::data(*hint.solution);
    const std::size_t shared = shared_variables(solution, data);
    std::copy_n(solution.found.values.begin(), shared, values.begin());
    if (shared < std::min(values.size(), solution.found.values.size()))
      match_by_name(solution, data, values);
    const auto is_given = [](const std::optional<Value>& value) { return value.has_value(); };
    if (!values.empty() && !solution.found.values.empty() &&
        std::none_of(values.begin(), values.end(), is_given))
      throw std::invalid_argument(
          "the hint is a solution of another model, with no variable of the same name");
  }
  for (const auto& [variable, value] : hint.values) {
    const core::Term term = checked_leaf(variable, data.identity, values.size());
    if (term.is_variable()) values[term.id()] = checked_value(value);
  }
  std::vector<core::Fact> facts;
  for (core::VarId x = 0; x < values.size(); ++x) {
    if (values[x]) facts.push_back({x, core::Relation::eq, *values[x]});
  }
  return facts;
}

}  // namespace tauten::detail

#include "presolve/encodings/encodings.hpp"
#include "presolve/encodings/literals.hpp"
#include "presolve/structure/evaluation.hpp"

namespace tauten::core::encodings {
namespace {

constexpr Wide kMostMatrixCells = 10'000;

}  // namespace

void strengthen_index_equations(Model& model, const std::stop_token& stop) {
  std::vector<bool> is_index(model.variables.size());
  for (const Constraint& constraint : model.constraints) {
    const auto* element = std::get_if<Element>(&constraint.body);
    if (element == nullptr || element->axes.size() != 1) continue;
    if (const auto view = structure::view_of(model, element->axes[0].index))
      is_index[view->variable] = true;
  }
  for (std::size_t c = 0; c < model.constraints.size(); ++c) {
    poll(stop);
    const Constraint& constraint = model.constraints[c];
    const Linear* row = constraint.guard.is_none() ? plain_row(constraint) : nullptr;
    if (row == nullptr || row->terms.size() != 3 || row->condition.relation != Relation::eq ||
        constraint.strength != Strength::automatic) {
      continue;
    }
    const auto size = [&](std::size_t k) {
      return model.variables[row->terms[k % 3].id()].domain.size();
    };
    for (std::size_t k = 0; k < 3; ++k) {
      const bool has_stride = magnitude(row->coefficients[(k + 1) % 3]) > 1 ||
                              magnitude(row->coefficients[(k + 2) % 3]) > 1;
      if (is_index[row->terms[k].id()] && magnitude(row->coefficients[k]) == 1 && has_stride &&
          size(k + 1) * size(k + 2) <= kMostMatrixCells) {
        model.constraints.edit(c).strength = Strength::domain;
        break;
      }
    }
  }
}

}  // namespace tauten::core::encodings

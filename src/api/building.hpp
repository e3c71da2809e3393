// These are the pieces from which the public functions build their constraints.
#pragma once

#include <fmt/core.h>

#include <stdexcept>

#include "api/access.hpp"

namespace tauten::detail {

using Lists = std::vector<core::Terms>;

template <class Handle = Constraint>
Handle handle_of(ConstraintData data) {
  return Access::wrap<Handle>(std::make_shared<const ConstraintData>(std::move(data)));
}

template <class Handle = Constraint>
Handle global(std::string_view name, std::initializer_list<ExprList> lists,
              ConstraintData::Build build) {
  ConstraintData data{.build = std::move(build), .name = name};
  for (const ExprList& list : lists) data.lists.push_back(Access::items(list));
  return handle_of<Handle>(std::move(data));
}

/// Returns the same constraint, which explanations show as the text.
inline Constraint shown_as(const Constraint& constraint, std::string text) {
  ConstraintData data = Access::data(constraint);
  data.text = std::move(text);
  return handle_of(std::move(data));
}

inline std::optional<Value> constant_of(const Expr& expression) {
  const core::Term leaf = Access::node(expression)->leaf;
  return leaf.is_constant() ? std::optional(leaf.value()) : std::nullopt;
}

/// Constraints that compare variables with each other go by the positions of named values.
inline void require_same_labels(std::initializer_list<ExprList> lists) {
  const core::LabelList* first = nullptr;
  for (const ExprList& list : lists) {
    for (const Expr& item : Access::items(list)) {
      const core::LabelList* own = labels_of(item);
      if (first == nullptr) first = own;
      if (own != nullptr && own != first && *own != *first)
        throw std::invalid_argument(
            "expected variables that have the same named values, in the same order");
    }
  }
}

inline std::size_t length(const ExprList& list) {
  return Access::items(list).size();
}

inline void require_length(std::string_view what, std::size_t given, std::size_t wanted) {
  if (given == wanted) return;
  throw std::invalid_argument(
      fmt::format("{}: {} given, where {} are needed", what, given, wanted));
}

inline void require_not_negative(std::string_view what, Value value) {
  if (checked_value(value) >= 0) return;
  throw std::invalid_argument(fmt::format("{}: expected 0 or more, not {}", what, value));
}

/// The matrix must be square, with no negative cell. The diagonal may be exempt from the latter.
inline void require_square(std::string_view what, const std::vector<std::vector<Value>>& rows,
                           std::size_t size, bool diagonal_counts) {
  require_length(fmt::format("rows of {}", what), rows.size(), size);
  for (std::size_t i = 0; i < size; ++i) {
    require_length(fmt::format("cells of {}[{}]", what, i), rows[i].size(), size);
    for (std::size_t j = 0; j < size; ++j) {
      const Value cell = rows[i][j];
      if ((cell >= 0 && cell <= kValueLimit) || (i == j && !diagonal_counts)) continue;
      require_not_negative(fmt::format("{}[{}][{}]", what, i, j), cell);
    }
  }
}

}  // namespace tauten::detail

// These functions spell constraints out as expressions, which can be negated and combined.
#pragma once

#include <span>

#include "model/expression_builder.hpp"

namespace tauten::core {

/// Returns an expression that is defined and not 0 exactly where all the constraints hold. The
/// solver reads an expression as a tree, so parts that would recur at each step of a long chain get
/// variables, by ExpressionBuilder::define.
Term predicate_of(ExpressionBuilder& in, std::span<const Constraint> constraints);

/// Returns expressions that together say that the load meets its condition, as Cumulative defines
/// that. The demands may be negative here; the durations are not.
Terms load_rules(ExpressionBuilder& in, const Cumulative& tasks);

/// Returns an expression for each pair of boxes, which gives negative lengths a meaning too.
Terms separations(ExpressionBuilder& in, const NoOverlap& boxes);

}  // namespace tauten::core

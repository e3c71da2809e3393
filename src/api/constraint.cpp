#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "api/building.hpp"

namespace tauten {
namespace {

using detail::Access;
using detail::ConstraintData;
using detail::global;
using detail::length;
using detail::Lists;
using detail::require_length;

Constraint compared(const Quantity& left, core::Relation relation, const Expr& right) {
  ConstraintData data = Access::data(left);
  data.relation = relation;
  data.operand = right;
  data.quantity = Access::shared(left);
  const core::LabelList* other = detail::labels_of(right);
  const bool by_name = data.labels && other != nullptr && *other != *data.labels;
  const Constraint constraint = detail::handle_of(std::move(data));
  return by_name ? Constraint(reify(constraint)) : constraint;
}

/// The element has the named values of its cells.
Quantity with_labels(const Quantity& element) {
  ConstraintData data = Access::data(element);
  detail::require_same_labels({data.lists[0]});
  for (const Expr& cell : data.lists[0]) {
    if (detail::labels_of(cell) != nullptr) data.labels = Access::node(cell)->detail->labels;
  }
  return data.labels ? detail::handle_of<Quantity>(std::move(data)) : element;
}

void require_some(std::string_view what, std::size_t given) {
  if (given == 0) throw std::invalid_argument(fmt::format("{} cannot be empty", what));
}

ExprList joined(const std::vector<ExprList>& rows, std::string_view what, std::size_t width) {
  std::vector<Expr> cells;
  for (const ExprList& row : rows) {
    require_length(what, length(row), width);
    cells.insert(cells.end(), Access::items(row).begin(), Access::items(row).end());
  }
  return cells;
}

std::vector<core::Condition> equal_to(const core::Terms& terms) {
  std::vector<core::Condition> conditions;
  for (const core::Term term : terms) conditions.push_back({core::Relation::eq, term});
  return conditions;
}

Constraint table(const ExprList& scope, const std::vector<std::vector<Value>>& rows,
                 bool supports) {
  require_some("the scope of a table", length(scope));
  auto tuples = std::make_shared<core::Tuples>(core::Tuples{length(scope), {}});
  for (const std::vector<Value>& row : rows) {
    if (row.size() != tuples->arity) {
      throw std::invalid_argument(fmt::format("row {} of a table with {} columns has {} values",
                                              tuples->rows(), tuples->arity, row.size()));
    }
    for (const Value cell : row) {
      tuples->cells.push_back(cell == kAnyValue ? cell : detail::checked_value(cell));
    }
  }
  return global(supports ? "in_table" : "not_in_table", {scope},
                [tuples, supports](Lists& in, const core::Condition&) -> core::Body {
                  return core::Table{std::move(in[0]), tuples, supports};
                });
}

Constraint lex(const ExprList& left, const ExprList& right, bool strict) {
  detail::require_same_labels({left, right});
  return global(strict ? "lex_less" : "lex_less_equal", {left, right},
                [strict](Lists& in, const core::Condition&) -> core::Body {
                  return core::Lex{std::move(in[0]), std::move(in[1]), strict};
                });
}

Quantity arg_extremum(const ExprList& operands, bool greatest) {
  require_some("the list of arg_max or arg_min", length(operands));
  return global<Quantity>(greatest ? "arg_max" : "arg_min", {operands},
                          [greatest](Lists& in, const core::Condition& test) {
                            return core::Body(core::ArgExtremum{std::move(in[0]), greatest,
                                                                core::Rank::first, 0, test});
                          });
}

Constraint cycle(const ExprList& successors, bool whole) {
  if (length(successors) == 0) return Expr(1);
  return global(whole ? "circuit" : "subcircuit", {successors},
                [whole](Lists& in, const core::Condition&) -> core::Body {
                  const core::Term nodes = core::Term::constant(std::ssize(in[0]));
                  return core::Circuit{std::move(in[0]), 0, !whole, whole ? nodes : core::Term()};
                });
}

Constraint boxes(const ExprList& origins, const ExprList& lengths, std::size_t dimensions) {
  return global(dimensions == 1 ? "no_overlap" : "no_overlap_boxes", {origins, lengths},
                [dimensions](Lists& in, const core::Condition&) -> core::Body {
                  return core::NoOverlap{dimensions, std::move(in[0]), std::move(in[1]), true};
                });
}

}  // namespace

Constraint::Constraint(const Expr& expression)
    : data_(std::make_shared<const ConstraintData>(ConstraintData{.operand = expression})) {}

Constraint operator==(const Quantity& left, const Expr& right) {
  return compared(left, core::Relation::eq, right);
}
Constraint operator!=(const Quantity& left, const Expr& right) {
  return compared(left, core::Relation::ne, right);
}
Constraint operator<(const Quantity& left, const Expr& right) {
  return compared(left, core::Relation::lt, right);
}
Constraint operator<=(const Quantity& left, const Expr& right) {
  return compared(left, core::Relation::le, right);
}
Constraint operator>(const Quantity& left, const Expr& right) {
  return compared(left, core::Relation::gt, right);
}
Constraint operator>=(const Quantity& left, const Expr& right) {
  return compared(left, core::Relation::ge, right);
}

Quantity::operator Expr() const {
  return detail::global_node(data_, true);
}

Expr reify(const Constraint& constraint) {
  const ConstraintData& data = Access::data(constraint);
  if (data.guard) {
    ConstraintData unguarded = data;
    unguarded.guard.reset();
    return implies(*data.guard, reify(detail::handle_of(std::move(unguarded))));
  }
  if (!data.build) {
    const detail::ExprNode& node = *Access::node(*data.operand);
    const bool is_truth = node.leaf.is_none() && core::is_predicate(node.op);
    return is_truth ? *data.operand : *data.operand != 0;
  }
  if (!data.quantity) return detail::global_node(Access::shared(constraint), false);
  const core::Relation relation = data.relation;
  const Expr value = detail::global_node(data.quantity, true);
  if (relation == core::Relation::ge) return value >= *data.operand;
  if (relation == core::Relation::gt) return value > *data.operand;
  if (relation == core::Relation::eq) return value == *data.operand;
  if (relation == core::Relation::ne) return value != *data.operand;
  return relation == core::Relation::lt ? value < *data.operand : value <= *data.operand;
}

Constraint only_if(const Expr& condition, const Constraint& constraint) {
  auto data = std::make_shared<ConstraintData>(Access::data(constraint));
  data->guard = data->guard ? condition && *data->guard : condition;
  data->text.clear();
  return Access::wrap<Constraint>(std::shared_ptr<const ConstraintData>(std::move(data)));
}

Constraint all_different(const ExprList& operands, const Domain& except) {
  const core::IntSet values = detail::to_int_set(except.intervals());
  detail::require_same_labels({operands});
  return global("all_different", {operands},
                [values](Lists& in, const core::Condition&) -> core::Body {
                  return core::AllDifferent{std::move(in[0]), values};
                });
}

Constraint all_equal(const ExprList& operands) {
  detail::require_same_labels({operands});
  return global("all_equal", {operands}, [](Lists& in, const core::Condition&) -> core::Body {
    return core::AllEqual{std::move(in[0])};
  });
}

Constraint in_table(const ExprList& scope, const std::vector<std::vector<Value>>& rows) {
  return table(scope, rows, true);
}

Constraint not_in_table(const ExprList& scope, const std::vector<std::vector<Value>>& rows) {
  return table(scope, rows, false);
}

Constraint regular(const ExprList& word, const std::vector<Transition>& transitions,
                   std::size_t start, const std::vector<std::size_t>& accepting) {
  auto automaton = std::make_shared<core::Automaton>();
  const auto state = [&](std::size_t number) {
    if (number >= 1U << 24) throw std::invalid_argument("states are numbered below 2^24");
    automaton->states = std::max(automaton->states, static_cast<std::uint32_t>(number + 1));
    return static_cast<std::uint32_t>(number);
  };
  automaton->start = state(start);
  for (const std::size_t number : accepting) automaton->accepting.push_back(state(number));
  for (const Transition& arc : transitions) {
    automaton->transitions.push_back(
        {state(arc.from), state(arc.to), detail::checked_value(arc.value)});
  }
  detail::require_same_labels({word});
  return global("regular", {word}, [automaton](Lists& in, const core::Condition&) -> core::Body {
    return core::Regular{std::move(in[0]), automaton};
  });
}

Constraint lex_less(const ExprList& left, const ExprList& right) {
  return lex(left, right, true);
}

Constraint lex_less_equal(const ExprList& left, const ExprList& right) {
  return lex(left, right, false);
}

Constraint precedence(const ExprList& operands, const std::vector<Value>& values) {
  std::for_each(values.begin(), values.end(), detail::checked_value);
  detail::require_same_labels({operands});
  return global("precedence", {operands},
                [values](Lists& in, const core::Condition&) -> core::Body {
                  return core::Precedence{std::move(in[0]), values};
                });
}

Quantity count(const ExprList& operands, const ExprList& values) {
  detail::require_same_labels({operands, values});
  return global<Quantity>("count", {operands, values}, [](Lists& in, const core::Condition& test) {
    return core::Body(core::Count{std::move(in[0]), std::move(in[1]), test});
  });
}

Quantity n_values(const ExprList& operands, const Domain& except) {
  const core::IntSet values = detail::to_int_set(except.intervals());
  detail::require_same_labels({operands});
  return global<Quantity>("n_values", {operands}, [values](Lists& in, const core::Condition& test) {
    return core::Body(core::NValues{std::move(in[0]), values, test});
  });
}

Constraint cardinality(const ExprList& operands, const ExprList& values, const ExprList& counts,
                       bool closed) {
  require_length("counts", length(counts), length(values));
  detail::require_same_labels({operands, values});
  return global(
      "cardinality", {operands, values, counts}, [closed](Lists& in, const core::Condition&) {
        return core::Body(
            core::Cardinality{std::move(in[0]), std::move(in[1]), equal_to(in[2]), closed});
      });
}

Quantity arg_max(const ExprList& operands) {
  return arg_extremum(operands, true);
}

Quantity arg_min(const ExprList& operands) {
  return arg_extremum(operands, false);
}

Quantity element(const ExprList& cells, const Expr& index) {
  require_some("the list of element", length(cells));
  return with_labels(
      global<Quantity>("element", {cells, {index}}, [](Lists& in, const core::Condition& test) {
        const core::Element::Axis axis{in[1][0], 0, std::ssize(in[0])};
        return core::Body(core::Element{std::move(in[0]), {axis}, test});
      }));
}

Quantity element(const std::vector<ExprList>& rows, const Expr& row, const Expr& column) {
  const std::size_t width = rows.empty() ? 0 : length(rows[0]);
  require_some("the matrix of element", width);
  const auto build = [width](Lists& in, const core::Condition& test) {
    std::vector<core::Element::Axis> axes{{in[1][0], 0, static_cast<Value>(in[0].size() / width)},
                                          {in[1][1], 0, static_cast<Value>(width)}};
    return core::Body(core::Element{std::move(in[0]), std::move(axes), test});
  };
  return with_labels(
      global<Quantity>("element", {joined(rows, "cells of a row", width), {row, column}}, build));
}

Constraint inverse(const ExprList& forward, const ExprList& backward) {
  require_length("backward", length(backward), length(forward));
  return global("inverse", {forward, backward},
                [](Lists& in, const core::Condition&) -> core::Body {
                  return core::Inverse{std::move(in[0]), std::move(in[1])};
                });
}

Constraint circuit(const ExprList& successors) {
  return cycle(successors, true);
}

Constraint subcircuit(const ExprList& successors) {
  return cycle(successors, false);
}

Constraint cumulative(const ExprList& starts, const ExprList& durations, const ExprList& demands,
                      const Expr& capacity) {
  require_length("durations", length(durations), length(starts));
  require_length("demands", length(demands), length(starts));
  const auto build = [](Lists& in, const core::Condition& test) -> core::Body {
    return core::Cumulative{std::move(in[0]), std::move(in[1]), std::move(in[2]), test};
  };
  ConstraintData data = Access::data(global("cumulative", {starts, durations, demands}, build));
  data.relation = core::Relation::le;
  data.operand = capacity;
  return detail::handle_of(std::move(data));
}

Constraint no_overlap(const ExprList& starts, const ExprList& durations) {
  require_length("durations", length(durations), length(starts));
  return boxes(starts, durations, 1);
}

Constraint no_overlap_boxes(const std::vector<ExprList>& origins,
                            const std::vector<ExprList>& lengths) {
  require_length("lists of lengths", lengths.size(), origins.size());
  const std::size_t dimensions = origins.empty() ? 1 : length(origins[0]);
  require_some("the coordinates of a box", dimensions);
  return boxes(joined(origins, "coordinates", dimensions), joined(lengths, "lengths", dimensions),
               dimensions);
}

Constraint bin_packing(const ExprList& bins, const std::vector<Value>& sizes,
                       const ExprList& loads) {
  require_length("sizes", sizes.size(), length(bins));
  std::for_each(sizes.begin(), sizes.end(), detail::checked_value);
  return global("bin_packing", {bins, loads},
                [sizes](Lists& in, const core::Condition&) -> core::Body {
                  return core::BinPacking{std::move(in[0]), sizes, 0, equal_to(in[1])};
                });
}

Constraint custom(const ExprList& operands, std::shared_ptr<const Propagator> propagator) {
  if (!propagator) throw std::invalid_argument("a custom constraint needs a propagator");
  return global("custom", {operands},
                [rule = std::move(propagator)](Lists& in, const core::Condition&) {
                  return core::Body(core::Custom{std::move(in[0]), rule});
                });
}

}  // namespace tauten

// The extension is thin: python/tauten has the public classes, and _core.pyi this one's types.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <string_view>

#include "gil.hpp"
#include "tauten/tauten.hpp"

namespace tauten::python {

namespace nb = nanobind;

using Ranges = std::vector<std::pair<Value, Value>>;

struct Variable : Expr {
  explicit Variable(const Var& variable, bool zero_or_one = false)
      : Expr(variable), var(variable), boolean(zero_or_one) {}

  Var var;
  bool boolean;  // it is known to have been declared with the values 0 and 1
};

inline std::vector<Var> plain_vars(const std::vector<Variable>& variables) {
  std::vector<Var> vars;
  vars.reserve(variables.size());
  for (const Variable& variable : variables) vars.push_back(variable.var);
  return vars;
}

inline Domain to_domain(const Ranges& ranges) {
  std::vector<Interval> intervals;
  intervals.reserve(ranges.size());
  for (const auto& [min, max] : ranges) intervals.push_back({min, max});
  return Domain::of_intervals(intervals);
}

inline Ranges to_ranges(const std::vector<Interval>& intervals) {
  Ranges ranges;
  ranges.reserve(intervals.size());
  for (const Interval& interval : intervals) ranges.emplace_back(interval.min, interval.max);
  return ranges;
}

/// Text from a file need not be UTF-8.
inline nb::object to_text(std::string_view text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

/// Returns the model of a workspace. Throws if a question about it is being answered.
Model& model_to_change(nb::handle workspace);

void bind_expressions(nb::module_& module);
void bind_constraints(nb::module_& module);
void bind_propagators(nb::module_& module);
void bind_models(nb::module_& module);
void bind_solving(nb::module_& module);
void bind_pickling(nb::module_& module);
void bind_operations(nb::module_& module);
void bind_networks(nb::module_& module);
void bind_factors(nb::module_& module);
void bind_kernel(nb::module_& module);

}  // namespace tauten::python

#include "binding.hpp"

namespace tauten::python {
namespace {

using Exprs = const std::vector<Expr>&;
using Values = const std::vector<Value>&;

std::vector<ExprList> as_lists(const std::vector<std::vector<Expr>>& rows) {
  return {rows.begin(), rows.end()};
}

void bind_quantities(nb::module_& module) {
  using Comparison = Constraint (*)(const Quantity&, const Expr&);
  const std::pair<const char*, Comparison> comparisons[] = {
      {"__eq__", operator== },
       {"__ne__", operator!= },
        {"__lt__", operator<},
         {"__le__", operator<= }, {"__gt__", operator> }, {"__ge__", operator>= } };
  nb::class_<Quantity> type(module, "Quantity");
  type.attr("__array_ufunc__") = nb::none();
  type.def("__repr__", [](const Quantity& self) { return to_text(describe(Expr(self))); });
  module.def("value_of", [](const Quantity& quantity) { return Expr(quantity); });
  for (const auto& comparison : comparisons) {
    type.def(
        comparison.first,
        [compare = comparison.second](const Quantity& self, nb::handle other) {
          if (nb::isinstance<Expr>(other)) return compare(self, *nb::inst_ptr<Expr>(other));
          const nb::object operand =
              call(imported("tauten._operands", "compared_with"), Expr(self), other);
          return compare(self, nb::cast<const Expr&>(operand));
        },
        nb::arg().none());
  }
  module.def("count", [](Exprs operands, Exprs values) { return count(operands, values); });
  module.def("n_values", [](Exprs operands, const Ranges& except) {
    return n_values(operands, to_domain(except));
  });
  module.def("arg_max", [](Exprs operands) { return arg_max(operands); });
  module.def("arg_min", [](Exprs operands) { return arg_min(operands); });
  module.def("element", [](Exprs cells, const Expr& index) { return element(cells, index); });
  module.def("matrix_element",
             [](const std::vector<std::vector<Expr>>& rows, const Expr& row, const Expr& column) {
               return element(as_lists(rows), row, column);
             });
}

Constraint automaton(Exprs word,
                     const std::vector<std::tuple<std::size_t, Value, std::size_t>>& arcs,
                     std::size_t start, const std::vector<std::size_t>& accepting) {
  std::vector<Transition> transitions;
  transitions.reserve(arcs.size());
  for (const auto& [from, value, to] : arcs) transitions.push_back({from, value, to});
  return regular(word, transitions, start, accepting);
}

}  // namespace

void bind_constraints(nb::module_& module) {
  using Rows = const std::vector<std::vector<Value>>&;
  using Boxes = const std::vector<std::vector<Expr>>&;
  nb::class_<Constraint> type(module, "Constraint");
  type.attr("__array_ufunc__") = nb::none();
  type.def("__repr__", [](const Constraint& self) { return to_text(describe(self)); });
  module.def("reify", reify);
  bind_quantities(module);
  module.def("required", [](const Expr& predicate) { return Constraint(predicate); });
  module.def("only_if", only_if);
  module.def("all_different",
             [](Exprs x, const Ranges& except) { return all_different(x, to_domain(except)); });
  module.def("all_equal", [](Exprs x) { return all_equal(x); });
  module.def("in_table", [](Exprs x, Rows rows) { return in_table(x, rows); });
  module.def("not_in_table", [](Exprs x, Rows rows) { return not_in_table(x, rows); });
  module.def("regular", automaton);
  module.def("lex_less", [](Exprs x, Exprs y) { return lex_less(x, y); });
  module.def("lex_less_equal", [](Exprs x, Exprs y) { return lex_less_equal(x, y); });
  module.def("precedence", [](Exprs x, Values values) { return precedence(x, values); });
  module.def("cardinality", [](Exprs x, Exprs values, Exprs counts, bool closed) {
    return cardinality(x, values, counts, closed);
  });
  module.def("inverse", [](Exprs x, Exprs y) { return inverse(x, y); });
  module.def("circuit", [](Exprs x) { return circuit(x); });
  module.def("subcircuit", [](Exprs x) { return subcircuit(x); });
  module.def("cumulative", [](Exprs starts, Exprs durations, Exprs demands, const Expr& capacity) {
    return cumulative(starts, durations, demands, capacity);
  });
  module.def("no_overlap", [](Exprs starts, Exprs lengths) { return no_overlap(starts, lengths); });
  module.def("no_overlap_boxes", [](Boxes origins, Boxes lengths) {
    return no_overlap_boxes(as_lists(origins), as_lists(lengths));
  });
  module.def("bin_packing",
             [](Exprs bins, Values sizes, Exprs loads) { return bin_packing(bins, sizes, loads); });
}

}  // namespace tauten::python

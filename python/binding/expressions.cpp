// Operators are bound here, not wrapped in Python, since models are built from millions of them.
// Those that only refuse a mistake are in _operators.py.
#include "binding.hpp"
#include "tauten/detail/packing.hpp"

namespace tauten::python {
namespace {

using Operation = Expr (*)(const Expr&, const Expr&);

/// 1 where Python's division, which floors, differs from the engine's, which truncates.
Expr rounds_down(const Expr& a, const Expr& b) {
  const Expr rest = a % b;
  return (rest < 0 && b > 0) || (rest > 0 && b < 0);
}

std::optional<Expr> plain_operand(nb::handle operand) {
  if (nb::isinstance<Expr>(operand)) return *nb::inst_ptr<Expr>(operand);
  if (!PyLong_Check(operand.ptr())) return std::nullopt;
  int overflow = 0;
  const Value value = PyLong_AsLongLongAndOverflow(operand.ptr(), &overflow);
  return Expr(overflow != 0 ? kValueLimit + 1 : value);
}

/// Python deals with all other operands: NumPy's, and those that are mistakes.
void bind_operator(nb::class_<Expr>& type, const char* name, Operation operation, bool reflected) {
  type.def(
      name,
      [=](nb::pointer_and_handle<Expr> self, nb::handle other) -> nb::object {
        if (const std::optional<Expr> operand = plain_operand(other)) {
          return nb::cast(reflected ? operation(*operand, *self.p) : operation(*self.p, *operand));
        }
        return call(imported("tauten._operators", "operate"), self.h, name, other);
      },
      nb::arg().none());
}

/// This does what the methods for `+` or `*` do, but Python reaches a slot much sooner.
template <bool Adds>
PyObject* arithmetic_slot(PyObject* left, PyObject* right) {
  try {
    std::optional<Expr> a = plain_operand(left);
    std::optional<Expr> b = plain_operand(right);
    if (a && b) {
      return nb::cast(Adds ? std::move(*a) + std::move(*b) : std::move(*a) * std::move(*b))
          .release()
          .ptr();
    }
  } catch (const std::exception&) {
    // The method fails in the same way, and raises the right exception.
  }
  if (nb::isinstance<Expr>(left))
    return PyObject_CallMethod(left, Adds ? "__add__" : "__mul__", "(O)", right);
  return PyObject_CallMethod(right, Adds ? "__radd__" : "__rmul__", "(O)", left);
}

void bind_operators(nb::class_<Expr>& type) {
  struct Entry {
    const char* name;
    const char* reflected;
    Operation operation;
  };
  using E = const Expr&;
  const Entry entries[] = {
      {"__add__", "__radd__", [](E a, E b) { return a + b; }},
      {"__sub__", "__rsub__", [](E a, E b) { return a - b; }},
      {"__mul__", "__rmul__", [](E a, E b) { return a * b; }},
      {"__floordiv__", "__rfloordiv__", [](E a, E b) { return a / b - rounds_down(a, b); }},
      {"__mod__", "__rmod__", [](E a, E b) { return a % b + rounds_down(a, b) * b; }},
      {"__pow__", "__rpow__", [](E a, E b) { return power(a, b); }},
      {"__and__", "__rand__", [](E a, E b) { return a && b; }},
      {"__or__", "__ror__", [](E a, E b) { return a || b; }},
      {"__xor__", "__rxor__",
       [](E a, E b) {
         return parity({a, b});
       }},
      {"__eq__", nullptr, [](E a, E b) { return a == b; }},
      {"__ne__", nullptr, [](E a, E b) { return a != b; }},
      {"__lt__", nullptr, [](E a, E b) { return a < b; }},
      {"__le__", nullptr, [](E a, E b) { return a <= b; }},
      {"__gt__", nullptr, [](E a, E b) { return a > b; }},
      {"__ge__", nullptr, [](E a, E b) { return a >= b; }},
      {"implies", nullptr, [](E a, E b) { return implies(a, b); }},
  };
  for (const Entry& entry : entries) {
    bind_operator(type, entry.name, entry.operation, false);
    if (entry.reflected != nullptr) bind_operator(type, entry.reflected, entry.operation, true);
  }
}

}  // namespace

void bind_expressions(nb::module_& module) {
  using List = const std::vector<Expr>&;
  nb::class_<Expr> type(module, "Expr");
  bind_operators(type);
  type.def("__neg__", [](const Expr& a) { return -a; })
      .def("__pos__", [](const Expr& a) { return a; })
      .def("__abs__", [](const Expr& a) { return abs(a); })
      .def("__invert__", [](const Expr& a) { return !a; })
      .def("__repr__", [](const Expr& a) { return to_text(describe(a)); })
      .def_prop_ro("_labels", tauten::detail::value_names)
      .def("__hash__", [](nb::handle self) { return std::hash<void*>()(self.ptr()) / 16; });
  // NumPy then leaves `array + x` to the operators here.
  type.attr("__array_ufunc__") = nb::none();

  nb::class_<Variable, Expr>(module, "Var")
      .def_prop_ro("name", [](const Variable& self) { return to_text(self.var.name()); })
      .def_ro("_boolean", &Variable::boolean);

  for (const nb::handle each : {nb::type<Expr>(), nb::type<Variable>()}) {
    PyNumberMethods& slots = *reinterpret_cast<PyTypeObject*>(each.ptr())->tp_as_number;
    slots.nb_add = arithmetic_slot<true>;
    slots.nb_multiply = arithmetic_slot<false>;
  }

  module.def("constant", [](const nb::int_& value) { return *plain_operand(value); });
  module.def("sum", [](List operands) { return sum(operands); });
  module.def("minimum", [](List operands) { return minimum(operands); });
  module.def("maximum", [](List operands) { return maximum(operands); });
  module.def("quotient", [](const Expr& a, const Expr& b) { return a / b; });
  module.def("remainder", [](const Expr& a, const Expr& b) { return a % b; });
  module.def("if_then_else", if_then_else);
  module.def("is_in", [](const Expr& a, const Ranges& set) { return is_in(a, to_domain(set)); });
}

}  // namespace tauten::python

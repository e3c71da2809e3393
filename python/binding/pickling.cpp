// A packed state is a tuple of plain data. tauten._pickling adds a version to it.
#include <nanobind/stl/array.h>

#include "tauten/detail/packing.hpp"
#include "workspace.hpp"

namespace tauten::python {
namespace {

using tauten::detail::Packed;
using State = std::tuple<std::string, decltype(Packed::identities), std::vector<Value>>;

template <class Thing>
State state_of(const Thing& thing) {
  Packed packed = tauten::detail::pack(thing);
  return {std::move(packed.form), std::move(packed.identities), std::move(packed.numbers)};
}

Packed packed_in(const State& state) {
  return {std::get<0>(state), std::get<1>(state), std::get<2>(state)};
}

}  // namespace

void bind_pickling(nb::module_& module) {
  namespace packing = tauten::detail;
  module.def("pack_model", [](Workspace& self) { return state_of(self.model()); });
  module.def("pack_solution", state_of<Solution>);
  module.def("pack_expressions", state_of<std::vector<Expr>>);
  module.def("unpack_model",
             [](const State& state) { return Workspace{packing::unpack_model(packed_in(state))}; });
  module.def("unpack_solution",
             [](const State& state) { return packing::unpack_solution(packed_in(state)); });
  module.def("unpack_expressions",
             [](const State& state) { return packing::unpack_expressions(packed_in(state)); });
  module.def("as_variable", [](const Expr& leaf, bool boolean) {
    return Variable(packing::as_variable(leaf), boolean);
  });
  module.def("parts_of", packing::parts_of);
  module.def("task_of", packing::task_of);
}

}  // namespace tauten::python

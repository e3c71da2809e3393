#include "binding.hpp"

namespace tauten::python {
namespace {

template <class... Arguments>
void raise_as(const char* name, const std::exception& error, Arguments... more) {
  const nb::object type = imported("tauten._errors", name);
  PyErr_SetObject(type.ptr(), call(type, to_text(error.what()), more...).ptr());
}

void translate_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const UnsupportedError& error) {
    raise_as("UnsupportedError", error, error.line());
  } catch (const InputError& error) {
    raise_as("InputError", error, error.line());
  } catch (const LimitError& error) {
    raise_as("LimitError", error);
  } catch (const InternalError& error) {
    raise_as("InternalError", error);
  } catch (const Error& error) {
    raise_as("Error", error);
  }
}

}  // namespace
}  // namespace tauten::python

// NOLINTNEXTLINE: the macro's own code
NB_MODULE(_core, module) {
  using namespace tauten::python;
  // A model that holds a user's propagator, which holds the model, is never collected.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translate_error);
  stop_work_at_exit();
  module.attr("VERSION") = TAUTEN_VERSION;
  module.attr("VALUE_LIMIT") = tauten::kValueLimit;
  module.attr("ANY_VALUE") = tauten::kAnyValue;
  bind_expressions(module);
  bind_constraints(module);
  bind_propagators(module);
  bind_models(module);
  bind_solving(module);
  bind_operations(module);
  bind_pickling(module);
  bind_networks(module);
  bind_factors(module);
  bind_kernel(module);
}

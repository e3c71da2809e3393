// Any bytes give one of our errors, or a model whose solutions can be checked and printed.
#include <string>

#include "formats/cpsat/reader.hpp"
#include "formats/linear/printer.hpp"
#include "model/check/check.hpp"
#include "model/result/gap.hpp"
#include "tauten/error.hpp"

namespace tauten::core {
namespace {

void fuzz_cpsat(std::string bytes) try {
  constexpr std::uint64_t kMemoryLimit = std::uint64_t{1} << 20;
  looks_like_cpsat(bytes);
  Input input = Input::from_text(std::move(bytes), "fuzz", {}, kMemoryLimit);
  const Model model =
      read_cpsat(input, "fuzz", {{}, [](const std::string&) {}, kMemoryLimit, Origins::noted});
  Assignment values;
  for (const Variable& variable : model.variables) values.push_back(variable.domain.min());
  sol_lines(model, values);
  for (const Constraint& constraint : model.constraints) holds(model, constraint, values);
  static_cast<void>(in_file_units(model.objective.units, 1).text());
} catch (const InputError&) {
} catch (const LimitError&) {
}

}  // namespace
}  // namespace tauten::core

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  tauten::core::fuzz_cpsat({data, data + size});
  return 0;
}

// Any text gives one of our errors, or a model that can be checked and reads back the same.
#include <cstdlib>
#include <string>

#include "formats/json/model_form.hpp"
#include "model/check/check.hpp"
#include "tauten/error.hpp"

namespace tauten::core {
namespace {

Model read_text(std::string text, std::uint64_t memory_limit) {
  Input input = Input::from_text(std::move(text), "fuzz", {}, memory_limit);
  return read_model_form(input, {{}, [](const std::string&) {}, memory_limit, Origins::noted});
}

std::string text_of(const Model& model) {
  std::string text;
  write_model_form(model, [&](std::string_view piece) { text += piece; });
  return text;
}

void fuzz_json(std::string text) try {
  constexpr std::uint64_t kMemoryLimit = std::uint64_t{1} << 20;
  is_model_form(text);
  const Model model = read_text(std::move(text), kMemoryLimit);
  const std::string written = text_of(model);
  if (text_of(read_text(written, 16 * kMemoryLimit)) != written) std::abort();
  Assignment values;
  for (const Variable& variable : model.variables) {
    if (variable.domain.empty()) return;
    values.push_back(variable.domain.min());
  }
  for (const Constraint& constraint : model.constraints) holds(model, constraint, values);
} catch (const InputError&) {
} catch (const LimitError&) {
}

}  // namespace
}  // namespace tauten::core

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  tauten::core::fuzz_json({data, data + size});
  return 0;
}

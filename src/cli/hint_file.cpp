#include "cli/hint_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "formats/flatzinc/json_items.hpp"
#include "formats/flatzinc/scanner.hpp"
#include "model/names.hpp"
#include "tauten/error.hpp"

namespace tauten::core::cli {
namespace {

using flatzinc::JsonValue;

std::optional<Int> hinted_value(const Model& model, const Declaration* declaration,
                                const JsonValue& given) {
  if (given.kind == JsonValue::Kind::boolean) return given.text == "true" ? 1 : 0;
  if (given.kind == JsonValue::Kind::string && declaration != nullptr) {
    if (declaration->type != ValueType::symbol)
      return number_of(declaration->value_labels, given.text);
    const auto found = std::find(model.symbols.begin(), model.symbols.end(), given.text);
    if (found != model.symbols.end()) return found - model.symbols.begin();
  }
  Int value = 0;
  const char* const text = given.text.data();
  const char* const end = text + given.text.size();
  const auto [rest, error] = std::from_chars(text, end, value);
  // Tools for tables write 2 as 2.0.
  const bool is_whole = given.kind == JsonValue::Kind::real && std::string_view(rest, end) == ".0";
  const bool is_integer =
      error == std::errc() && (given.kind == JsonValue::Kind::integer || is_whole);
  return is_integer && representable(value) ? std::optional(value) : std::nullopt;
}

}  // namespace

std::vector<Fact> read_hint(const std::string& path, const Model& model, Console& console) {
  Input input = Input::open(path);
  std::vector<JsonValue> values;
  const JsonValue whole =
      flatzinc::read_json_items(input, {}, [&](const JsonValue& section, JsonValue item) {
        if (section.key == "solution") values.push_back(std::move(item));
      });
  const auto fail = [&](std::uint32_t line, const std::string& cause) {
    throw InputError(input.name(), line, cause);
  };
  if (whole.kind != JsonValue::Kind::object)
    fail(whole.line, "expected an object, as solve --json prints");
  const JsonValue* solution = whole.find("solution");
  if (solution == nullptr && whole.find("status") != nullptr && whole.find("stats") != nullptr)
    fail(whole.line, "this result has no solution");
  if (solution == nullptr || solution->kind != JsonValue::Kind::object) values = whole.children;

  const Names names(model);
  std::vector<Fact> hint;
  std::vector<const JsonValue*> unknown;
  for (const JsonValue& given : values) {
    const std::optional<Names::Found> found = names.locate(given.key);
    if (!found) {
      unknown.push_back(&given);
      continue;
    }
    if (given.kind == JsonValue::Kind::null) continue;
    const std::optional<Int> value = hinted_value(model, found->declaration, given);
    if (!value)
      fail(given.line, fmt::format("expected a value for {}", flatzinc::quoted_excerpt(given.key)));
    if (found->term.is_variable()) hint.push_back({found->term.id(), Relation::eq, *value});
  }
  if (unknown.empty()) return hint;
  const std::string first = flatzinc::quoted_excerpt(unknown[0]->key);
  if (unknown.size() == values.size())
    fail(unknown[0]->line,
         fmt::format("the problem has none of these variables, such as {}", first));
  console.warn(fmt::format("{}:{}: the problem lacks {} of the hint's variables, such as {}",
                           input.name(), unknown[0]->line, unknown.size(), first));
  return hint;
}

}  // namespace tauten::core::cli

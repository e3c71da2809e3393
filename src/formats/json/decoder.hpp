// The decoder turns one JSON value into a part of a model. What that part says of others is checked
// once they have all been read.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <utility>

#include "formats/flatzinc/json_items.hpp"
#include "formats/flatzinc/scanner.hpp"
#include "formats/json/fields.hpp"
#include "tauten/error.hpp"

namespace tauten::core::model_form {

using flatzinc::JsonValue;

template <class T>
inline constexpr bool kIsAtom = std::same_as<T, Wide> || std::same_as<T, bool> ||
                                std::same_as<T, double> || std::same_as<T, std::string>;

class Decoder {
 public:
  template <class T>
  using Ref = T&;

  /// This is the greatest number by which something is referred to, and where.
  struct Mention {
    std::size_t count = 0;
    std::uint32_t line = 0;
  };

  /// A table or an automaton may be used before it is defined.
  template <class T>
  struct Shared {
    std::map<std::size_t, std::shared_ptr<T>> by_number;
    std::size_t defined = 0;
    Mention mention;

    std::shared_ptr<T>& operator[](std::size_t number) {
      std::shared_ptr<T>& own = by_number[number];
      if (!own) own = std::make_shared<T>();
      return own;
    }
  };

  explicit Decoder(std::string file) : file_(std::move(file)) {}

  Mention variables;
  Mention nodes;
  Shared<Tuples> tables;
  Shared<Automaton> automata;

  [[noreturn]] void fail(std::uint32_t line, const std::string& cause) const {
    throw InputError(file_, line, cause);
  }

  void expect(bool is_right, const JsonValue& value, std::string_view wanted) const {
    if (is_right) return;
    const bool is_atom = value.kind < JsonValue::Kind::array;
    fail(value.line,
         fmt::format("{}{}expected {}{}{}", key_, key_.empty() ? "" : ": ", wanted,
                     is_atom ? ", not " : "", is_atom ? flatzinc::quoted_excerpt(value.text) : ""));
  }

  /// Calls `take_keys`, which reads the keys of the object, and refuses any that it leaves.
  template <class Take>
  void object(const JsonValue& value, const Take& take_keys) {
    expect(value.kind == JsonValue::Kind::object, value, "an object");
    Open outer = std::exchange(open_, {&value, std::vector<bool>(value.children.size())});
    take_keys();
    const auto left = std::find(open_.taken.begin(), open_.taken.end(), false);
    if (left != open_.taken.end()) {
      const JsonValue& extra = value.children[left - open_.taken.begin()];
      fail(extra.line,
           fmt::format("the key {} {}", flatzinc::quoted_excerpt(extra.key),
                       value.find(extra.key) == &extra ? "is unknown here" : "comes twice"));
    }
    open_ = std::move(outer);
  }

  /// Returns null if the object that is being read has no such key.
  const JsonValue* take(std::string_view key, bool is_required) {
    const JsonValue* found = open_.value->find(key);
    if (found == nullptr && is_required)
      fail(open_.value->line, fmt::format("the key '{}' is missing", key));
    if (found != nullptr) open_.taken[found - open_.value->children.data()] = true;
    key_ = key;
    return found;
  }

  template <class T>
  void required(std::string_view key, T& result) {
    get(*take(key, true), result);
  }

  template <class T>
  void optional(std::string_view key, T& result, const T& /*usual*/) {
    if (const JsonValue* value = take(key, false)) get(*value, result);
  }

  void with_holes(std::string_view key, Terms& cells) {
    for (const JsonValue& cell : items_of(*take(key, true))) {
      cells.emplace_back();
      if (cell.kind != JsonValue::Kind::null) get(cell, cells.back());
    }
  }

  [[nodiscard]] const std::vector<JsonValue>& items_of(const JsonValue& value) const {
    expect(value.kind == JsonValue::Kind::array, value, "a list");
    return value.children;
  }

  template <class Names>
  [[nodiscard]] std::size_t position_in(const Names& names, const JsonValue& value) const {
    const auto found = std::find(names.begin(), names.end(), value.text);
    if (value.kind != JsonValue::Kind::string || found == names.end() || value.text.empty())
      expect(false, value, fmt::format("one of {}", fmt::join(names, " ")));
    return static_cast<std::size_t>(found - names.begin());
  }

  template <class T>
  requires(!kIsAtom<T>) void get(const JsonValue& value, T& result) {
    if constexpr (std::is_enum_v<T>) {
      result = static_cast<T>(position_in(kNamesOf<T>, value));
    } else if constexpr (std::integral<T>) {
      const Wide number = integer_of(value);
      expect(representable(number), value, "an integer smaller in size than 2^62");
      expect(std::in_range<T>(static_cast<Int>(number)), value, "an integer from 0 to 2^31");
      result = static_cast<T>(number);
    } else {
      object(value, [&] { visit_fields(*this, result); });
    }
  }

  void get(const JsonValue& value, Wide& result) const { result = integer_of(value); }

  void get(const JsonValue& value, bool& result) const {
    expect(value.kind == JsonValue::Kind::boolean, value, "true or false");
    result = value.text == "true";
  }

  void get(const JsonValue& value, double& result) const {
    const bool is_number =
        value.kind == JsonValue::Kind::integer || value.kind == JsonValue::Kind::real;
    const char* const text = value.text.data();
    expect(is_number && std::from_chars(text, text + value.text.size(), result).ec == std::errc(),
           value, "a number");
  }

  void get(const JsonValue& value, std::string& result) const {
    expect(value.kind == JsonValue::Kind::string, value, "a string");
    result = value.text;
  }

  void get(const JsonValue& value, Range& range) { get_pair(value, range.min, range.max); }
  void get(const JsonValue& value, std::pair<std::string, std::string>& pair) {
    get_pair(value, pair.first, pair.second);
  }

  void get(const JsonValue& value, IntSet& set) {
    std::vector<Range> ranges;
    get(value, ranges);
    for (const Range& range : ranges)
      expect(range.min <= range.max, value, "ranges with the least value first");
    set = IntSet::of_ranges(std::move(ranges));
  }

  void get(const JsonValue& value, Term& term) {
    if (value.kind == JsonValue::Kind::integer) {
      Int constant = 0;
      get(value, constant);
      term = Term::constant(constant);
      return;
    }
    const std::string& text = value.text;
    std::uint32_t id = 0;
    const char* const end = text.data() + text.size();
    const bool has_letter =
        value.kind == JsonValue::Kind::string && (text[0] == 'v' || text[0] == 'e');
    const auto parsed = std::from_chars(has_letter ? text.data() + 1 : end, end, id);
    expect(parsed.ec == std::errc() && parsed.ptr == end, value,
           "an integer, or a name like v0 or e0");
    note(text[0] == 'v' ? variables : nodes, id, value.line);
    term = text[0] == 'v' ? Term::variable(id) : Term::node(id);
  }

  template <class T>
  void get(const JsonValue& value, std::vector<T>& items) {
    items.reserve(items_of(value).size());
    for (const JsonValue& item : value.children) get(item, items.emplace_back());
  }

  template <class T>
  void get(const JsonValue& value, std::shared_ptr<const T>& shared) {
    if constexpr (std::same_as<T, Tuples>) {
      shared = numbered(value, tables);
    } else if constexpr (std::same_as<T, Automaton>) {
      shared = numbered(value, automata);
    } else if (value.kind != JsonValue::Kind::null) {
      const auto own = std::make_shared<T>();
      get(value, *own);
      shared = own;
    }
  }

 private:
  struct Open {
    const JsonValue* value = nullptr;
    std::vector<bool> taken;
  };

  static void note(Mention& mention, std::size_t number, std::uint32_t line) {
    if (number >= mention.count) mention = {number + 1, line};
  }

  [[nodiscard]] Wide integer_of(const JsonValue& value) const {
    constexpr std::size_t kMostDigits = 37;
    expect(value.kind == JsonValue::Kind::integer && value.text.size() <= kMostDigits, value,
           "an integer");
    const bool is_negative = value.text[0] == '-';
    Wide number = 0;
    for (const char digit : std::string_view(value.text).substr(is_negative ? 1 : 0))
      number = 10 * number + (digit - '0');
    return is_negative ? -number : number;
  }

  template <class T>
  void get_pair(const JsonValue& value, T& first, T& second) {
    expect(items_of(value).size() == 2, value, "a pair");
    get(value.children[0], first);
    get(value.children[1], second);
  }

  template <class T>
  std::shared_ptr<T> numbered(const JsonValue& value, Shared<T>& all) {
    std::uint32_t number = 0;
    get(value, number);
    note(all.mention, number, value.line);
    return all[number];
  }

  std::string file_;
  Open open_;
  std::string_view key_;  // the last that was asked for
};

}  // namespace tauten::core::model_form

#include <fmt/core.h>

#include <unordered_map>

#include "formats/json/fields.hpp"
#include "formats/json/model_form.hpp"
#include "model/describe.hpp"
#include "tauten/error.hpp"
#include "util/io/json.hpp"

namespace tauten::core {
namespace model_form {
namespace {

/// It writes each item of a long list on a line of its own, so that an error can point to one.
class FormWriter {
 public:
  template <class T>
  using Ref = const T&;

  FormWriter(const Model& model, const std::function<void(std::string_view)>& out)
      : model_(model), out_(out) {}

  void write() {
    out_(fmt::format("{{\"format\": \"{}\", \"version\": {}", kModelFormName, kModelFormVersion));
    member("file", model_.file);
    member("conventions", model_.format);
    member("separable", model_.separable);
    list("variables", model_.variables);
    list("symbols", model_.symbols);
    list("declarations", model_.declarations);
    list("outputs", model_.outputs);
    section("expressions", model_.expressions.size(),
            [&](std::size_t k) { put_node(Term::node(static_cast<std::uint32_t>(k))); });
    list("constraints", model_.constraints);
    section("tables", tables_.size(), [&](std::size_t k) { put_rows(*tables_[k]); });
    section("automata", automata_.size(), [&](std::size_t k) { put(*automata_[k]); });
    list("origins", model_.origins);
    list("soft", model_.soft);
    list("assuming", model_.assuming);
    list("assumptions", model_.assumptions);
    list("drawings", model_.drawings);
    member("search", model_.search);
    member("objective", model_.objective);
    out_("\n}\n");
  }

  template <class T>
  void required(std::string_view key, const T& value) {
    json_->key(key);
    put(value);
  }

  template <class T>
  void optional(std::string_view key, const T& value, const T& usual) {
    if constexpr (requires { value.empty(); }) {
      if (value.empty()) return;
    } else if constexpr (std::equality_comparable<T>) {
      if (value == usual) return;
    }
    required(key, value);
  }

  void with_holes(std::string_view key, const Terms& cells) { required(key, cells); }

 private:
  template <class Put>
  void line(std::string_view opening, const Put& put_value) {
    text_ = opening;
    json_.emplace(text_);
    put_value();
    out_(text_);
  }

  template <class T>
  void member(std::string_view key, const T& value) {
    line(",\n", [&] { required(key, value); });
  }

  template <class Put>
  void section(std::string_view key, std::size_t size, const Put& put_item) {
    if (size == 0) return;
    out_(fmt::format(",\n\"{}\": [", key));
    for (std::size_t k = 0; k < size; ++k) line(k == 0 ? "\n  " : ",\n  ", [&] { put_item(k); });
    out_("\n]");
  }

  template <class Items>
  void list(std::string_view key, const Items& items) {
    section(key, items.size(), [&](std::size_t k) { put(items[k]); });
  }

  template <class T>
  void put(const T& value) {
    if constexpr (std::same_as<T, bool>) {
      json_->boolean(value);
    } else if constexpr (std::is_enum_v<T>) {
      json_->text(kNamesOf<T>.at(static_cast<std::size_t>(value)));
    } else if constexpr (std::integral<T> || std::same_as<T, Wide>) {
      json_->integer(value);
    } else {
      json_->open('{');
      visit_fields(*this, value);
      json_->close('}');
    }
  }

  void put(double number) { json_->number(fmt::format("{}", number)); }
  void put(const std::string& text) { json_->text(text); }
  void put(Range range) { json_->open('[').integer(range.min).integer(range.max).close(']'); }
  void put(const IntSet& set) { put_all(set.ranges()); }
  void put(const std::pair<std::string, std::string>& pair) {
    put_all(std::array{pair.first, pair.second});
  }

  void put(Term term) {
    if (term.is_none()) {
      json_->null();
    } else if (term.is_constant()) {
      json_->integer(term.value());
    } else {
      json_->number(fmt::format("\"{}{}\"", term.is_variable() ? 'v' : 'e', term.id()));
    }
  }

  template <class T>
  void put(const std::vector<T>& items) {
    put_all(items);
  }

  template <class Items>
  void put_all(const Items& items) {
    json_->open('[');
    for (const auto& item : items) put(item);
    json_->close(']');
  }

  template <class T>
  void put(const std::shared_ptr<const T>& shared) {
    if constexpr (std::same_as<T, Tuples>) {
      put_number(shared.get(), tables_);
    } else if constexpr (std::same_as<T, Automaton>) {
      put_number(shared.get(), automata_);
    } else if (shared) {
      put(*shared);
    } else {
      json_->null();
    }
  }

  template <class T>
  void put_number(const T* shared, std::vector<const T*>& all) {
    const auto [entry, fresh] = numbers_.try_emplace(shared, all.size());
    if (fresh) all.push_back(shared);
    json_->integer(entry->second);
  }

  void put_rows(const Tuples& tuples) {
    json_->open('{').key("arity").integer(tuples.arity).key("cells").open('[');
    for (const Int cell : tuples.cells) cell == Tuples::kAny ? json_->null() : json_->integer(cell);
    json_->close(']').close('}');
  }

  void put_node(Term node) {
    const Expressions& expressions = model_.expressions;
    json_->open('{');
    required("op", expressions.op(node));
    json_->key("operands");
    put_all(expressions.operands(node));
    if (expressions.op(node) == Op::member) required("set", expressions.set(node));
    json_->close('}');
  }

  void put(const Constraint& constraint) {
    json_->open('{').key("kind").text(kKinds.at(constraint.body.index()));
    std::visit(
        [&]<class Kind>(const Kind& body) {
          if constexpr (std::same_as<Kind, Custom>) {
            const std::string place = place_of(Describer(model_).origin_of(constraint));
            throw UnsupportedError("", 0,
                                   fmt::format("a custom propagator cannot be saved ({})", place));
          } else {
            visit_fields(*this, body);
          }
        },
        constraint.body);
    visit_common_fields(*this, constraint);
    json_->close('}');
  }

  const Model& model_;
  const std::function<void(std::string_view)>& out_;
  std::string text_;
  std::optional<JsonWriter> json_;
  std::vector<const Tuples*> tables_;
  std::vector<const Automaton*> automata_;
  std::unordered_map<const void*, std::size_t> numbers_;
};

}  // namespace
}  // namespace model_form

void write_model_form(const Model& model, const std::function<void(std::string_view)>& out) {
  model_form::FormWriter(model, out).write();
}

}  // namespace tauten::core

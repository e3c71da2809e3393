// The keys of the outermost object may come in any order, as they do after many tools for JSON.
#include <exception>

#include "formats/json/decoder.hpp"
#include "formats/json/model_form.hpp"
#include "model/validation.hpp"

namespace tauten::core {
namespace model_form {
namespace {

template <std::size_t... Index>
Body body_numbered(std::size_t index, std::index_sequence<Index...> /*all*/) {
  Body body;
  ((index == Index ? static_cast<void>(body.emplace<Index>()) : void()), ...);
  return body;
}

class FormReader {
 public:
  FormReader(Input& input, const ReadOptions& options)
      : input_(input), options_(options), in_(input.name()) {}

  Model read() && {
    // A later version may well have what this one takes for a fault.
    std::exception_ptr fault;
    JsonValue whole =
        flatzinc::read_json_items(input_, options_, [&](const JsonValue& section, JsonValue item) {
          try {
            if (!fault) take_item(section, std::move(item));
          } catch (const InputError&) {
            fault = std::current_exception();
          }
        });
    in_.object(whole, [&] {
      read_version();
      if (fault) std::rethrow_exception(fault);
      read_members();
    });
    check_mentions();
    check_parts();
    return std::move(model_);
  }

 private:
  void read_version() {
    const JsonValue& name = *in_.take("format", true);
    in_.expect(name.text == kModelFormName, name, kModelFormName);
    const JsonValue& given = *in_.take("version", true);
    std::uint32_t version = 0;
    in_.get(given, version);
    if (version == kModelFormVersion) return;
    throw UnsupportedError(
        input_.name(), given.line,
        fmt::format("version {} of the JSON form is not supported; this tauten reads version {}",
                    version, kModelFormVersion));
  }

  void read_members() {
    in_.optional("file", model_.file, {});
    in_.optional("conventions", model_.format, {});
    in_.optional("separable", model_.separable, {});
    for (const std::string_view key :
         {"variables", "symbols", "declarations", "outputs", "expressions", "constraints", "tables",
          "automata", "origins", "soft", "assuming", "assumptions", "drawings"}) {
      if (const JsonValue* list = in_.take(key, false)) static_cast<void>(in_.items_of(*list));
    }
    read_object("search", model_.search);
    read_object("objective", model_.objective);
  }

  template <class T>
  void read_object(const std::string& key, T& result) {
    const JsonValue* given = in_.take(key, false);
    if (given == nullptr) return;
    JsonValue whole = *given;
    whole.children = std::move(members_[key]);
    lines_[key].push_back(whole.line);
    in_.get(whole, result);
  }

  void take_item(const JsonValue& section, JsonValue item) {
    const std::string& key = section.key;
    if (section.kind == JsonValue::Kind::object) return members_[key].push_back(std::move(item));
    charge(item);
    lines_[key].push_back(item.line);
    if (key == "variables") return in_.get(item, model_.variables.emplace_back());
    if (key == "expressions") return take_node(item);
    if (key == "constraints") return take_constraint(item);
    if (key == "origins") return in_.get(item, model_.origins.emplace_back());
    if (key == "symbols") return in_.get(item, model_.symbols.emplace_back());
    if (key == "declarations") return in_.get(item, model_.declarations.emplace_back());
    if (key == "outputs") return in_.get(item, model_.outputs.emplace_back());
    if (key == "tables") return take_table(item);
    if (key == "automata") return in_.get(item, *in_.automata[in_.automata.defined++]);
    if (key == "soft") return in_.get(item, model_.soft.emplace_back());
    if (key == "assuming") return in_.get(item, model_.assuming.emplace_back());
    if (key == "assumptions") return in_.get(item, model_.assumptions.emplace_back());
    if (key == "drawings") return in_.get(item, model_.drawings.emplace_back());
  }

  void charge(const JsonValue& value) {
    bytes_ += value.kind == JsonValue::Kind::object ? sizeof(Constraint)
                                                    : sizeof(Int) + value.text.size();
    if (bytes_ > options_.memory_limit)
      flatzinc::refuse_size(input_.name(), value.line, options_.memory_limit);
    for (const JsonValue& child : value.children) charge(child);
  }

  void take_node(const JsonValue& item) {
    Op op{};
    Terms operands;
    IntSet set;
    in_.object(item, [&] {
      in_.required("op", op);
      in_.required("operands", operands);
      if (op == Op::member) in_.required("set", set);
    });
    Expressions& expressions = model_.expressions;
    if (!takes_operands(op, operands.size())) {
      in_.fail(item.line,
               fmt::format("{} cannot have {} operands",
                           kNamesOf<Op>.at(static_cast<std::size_t>(op)), operands.size()));
    }
    for (const Term operand : operands) {
      if (operand.is_node() && operand.id() >= expressions.size())
        in_.fail(item.line, fmt::format("e{} is used before it is defined", operand.id()));
    }
    try {
      op == Op::member ? expressions.make_member(operands[0], set) : expressions.make(op, operands);
    } catch (const LimitError& error) {
      throw LimitError(InputError(input_.name(), item.line, error.what()).what());
    }
  }

  void take_constraint(const JsonValue& item) {
    Constraint constraint;
    in_.object(item, [&] {
      constraint.body = body_numbered(in_.position_in(kKinds, *in_.take("kind", true)),
                                      std::make_index_sequence<kKinds.size()>());
      std::visit(
          [&]<class Kind>(Kind& body) {
            if constexpr (!std::same_as<Kind, Custom>) visit_fields(in_, body);
          },
          constraint.body);
      visit_common_fields(in_, constraint);
    });
    model_.constraints.push_back(std::move(constraint));
  }

  void take_table(const JsonValue& item) {
    Tuples& tuples = *in_.tables[in_.tables.defined++];
    in_.object(item, [&] {
      in_.required("arity", tuples.arity);
      for (const JsonValue& cell : in_.items_of(*in_.take("cells", true))) {
        tuples.cells.push_back(Tuples::kAny);
        if (cell.kind != JsonValue::Kind::null) in_.get(cell, tuples.cells.back());
      }
    });
    if (tuples.arity == 0 || tuples.cells.size() % tuples.arity != 0)
      in_.fail(item.line, "the cells do not make whole rows");
  }

  void check_mentions() const {
    const auto check = [&](Decoder::Mention mention, std::size_t defined, std::string_view prefix) {
      if (mention.count > defined)
        in_.fail(mention.line, fmt::format("{}{} is not defined", prefix, mention.count - 1));
    };
    check(in_.variables, model_.variables.size(), "v");
    check(in_.nodes, model_.expressions.size(), "e");
    check(in_.tables.mention, in_.tables.defined, "table ");
    check(in_.automata.mention, in_.automata.defined, "automaton ");
  }

  void check_parts() {
    const auto check = [&](const std::string& key, const auto& item_at) {
      const std::vector<std::uint32_t>& lines = lines_[key];
      for (std::size_t k = 0; k < lines.size(); ++k) {
        const std::string_view fault = fault_in(model_, item_at(k));
        if (!fault.empty()) in_.fail(lines[k], std::string(fault));
      }
    };
    const auto check_list = [&](const std::string& key, const auto& items) {
      check(
          key, [&](std::size_t k) -> const auto& { return items[k]; });
    };
    check_list("variables", model_.variables);
    check("automata", [&](std::size_t k) -> const Automaton& { return *in_.automata[k]; });
    check_list("constraints", model_.constraints);
    check_list("declarations", model_.declarations);
    check_list("outputs", model_.outputs);
    check_list("soft", model_.soft);
    check_list("drawings", model_.drawings);
    check_list("search", &model_.search);
    check_list("objective", &model_.objective);
    std::sort(model_.assuming.begin(), model_.assuming.end());
    for (std::size_t k = 0; k < model_.assumptions.size(); ++k) {
      if (model_.assumptions[k].is_node() && model_.format != Format::cpsat)
        in_.fail(lines_["assumptions"][k], "an assumption is no expression");
    }
  }

  Input& input_;
  const ReadOptions& options_;
  Decoder in_;
  Model model_;
  std::map<std::string, std::vector<JsonValue>> members_;    // of the objects in the outermost one
  std::map<std::string, std::vector<std::uint32_t>> lines_;  // of the items of each section
  std::uint64_t bytes_ = 0;
};

}  // namespace
}  // namespace model_form

bool is_model_form(std::string_view head) {
  if (head.find(fmt::format("\"{}\"", kModelFormName)) != std::string_view::npos) return true;
  // If the keys have been sorted, these come first. FlatZinc's form has no such key with a string
  // or an integer.
  for (const std::string_view key : {"\"kind\"", "\"states\"", "\"conventions\""}) {
    const std::size_t at = head.find(key);
    if (at == std::string_view::npos) continue;
    const std::size_t colon = head.find_first_not_of(" \t\r\n", at + key.size());
    if (colon == std::string_view::npos || head[colon] != ':') continue;
    const std::size_t value = head.find_first_not_of(" \t\r\n", colon + 1);
    if (value != std::string_view::npos && head[value] != '{') return true;
  }
  return false;
}

Model read_model_form(Input& input, const ReadOptions& options) {
  return model_form::FormReader(input, options).read();
}

}  // namespace tauten::core

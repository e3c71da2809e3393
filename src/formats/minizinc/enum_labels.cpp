#include "formats/minizinc/enum_labels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "model/describe.hpp"
#include "model/names.hpp"

namespace tauten::core::minizinc {
namespace {

// MiniZinc prints the members of an enum E with the function _toString_E. Each part of E that
// simply lists members has an array of their names, and an E of several parts has a function for
// each.
constexpr std::string_view kPrinter = "_toString_";
constexpr std::string_view kFirstPartPrinter = "_toString_0_";
constexpr std::string_view kFirstPartNames = "_enum_to_string_0_";

/// A larger enum with constructors keeps its numbers.
constexpr Int kMostConstructed = 100'000;

/// The enum that the token prints; empty if it is no such function. Quotes are left out.
std::string_view printed_enum(const Token& token) {
  std::string_view name = token.text;
  if (name.starts_with('\'')) name = name.substr(1, name.size() - 2);
  return name.starts_with(kPrinter) ? name.substr(kPrinter.size()) : std::string_view();
}

/// The identifier of a name that is made from an enum's.
std::string derived_name(std::string_view prefix, std::string_view name) {
  const bool plain = tokenize(name).size() == 1 && name.find(' ') == std::string_view::npos;
  return fmt::format("{0}{1}{2}{0}", plain ? "" : "'", prefix, name);
}

/// The members of each enum that the output model can print.
class Enums {
 public:
  Enums(const OutputModel& output, const OutputEvaluator& evaluate) {
    std::vector<std::pair<std::string_view, Int>> constructed;
    std::set<std::string_view> seen;
    for (const Token& token : output.output_item()) {
      if (!printed_enum(token).empty()) seen.insert(printed_enum(token));
    }
    for (const OutputModel::Definition& definition : output.definitions()) {
      if (definition.name.starts_with(kFirstPartNames))
        seen.insert(definition.name.substr(kFirstPartNames.size()));
    }
    for (const std::string_view name : seen) {
      if (output.function(derived_name(kFirstPartPrinter, name)).empty() &&
          output.function(derived_name("_toString_1_", name)).empty()) {
        if (const auto* names = output.find(derived_name(kFirstPartNames, name))) {
          add_listed(name, names->value);
          continue;
        }
      }
      const auto* members = output.find(derived_name("", name));
      const std::optional<Range> range =
          members == nullptr ? std::nullopt : range_in(members->value);
      if (range && range->max <= kMostConstructed && !is_anonymous(output, name))
        constructed.emplace_back(name, range->max);
    }
    if (!constructed.empty()) add_constructed(output, constructed, evaluate);
  }

  /// Of an enum, or of the enum that has this member.
  [[nodiscard]] Labels of(std::string_view name) const {
    if (name.starts_with('\'')) name = name.substr(1, name.size() - 2);
    const auto found = labels_.find(name);
    return found == labels_.end() ? nullptr : found->second;
  }

 private:
  /// Its members have no names but their numbers.
  static bool is_anonymous(const OutputModel& output, std::string_view name) {
    const Tokens printer = output.function(derived_name(kPrinter, name));
    return printer.empty() || std::any_of(printer.begin(), printer.end(), [](const Token& token) {
             return token.text.starts_with("\"to_enum(");
           });
  }

  void add_listed(std::string_view name, Tokens strings) {
    const auto members = std::make_shared<LabelList>();
    labels_[name] = members;
    for (const Token& token : strings) {
      if (!token.is_string()) continue;
      const std::string_view member = token.text.substr(1, token.text.size() - 2);
      members->names.push_back(on_one_line(member));
      labels_[member] = members;
    }
  }

  void add_constructed(const OutputModel& output,
                       const std::vector<std::pair<std::string_view, Int>>& sizes,
                       const OutputEvaluator& evaluate) {
    std::string item = "output []";
    for (const auto& [name, size] : sizes) {
      item += fmt::format(R"( ++ [{}(k, false, false) ++ "\n" | k in 1..{}])",
                          derived_name(kPrinter, name), size);
    }
    const std::string printed = evaluate(output.with_output(item));
    std::string_view rest = printed;
    for (const auto& [name, size] : sizes) {
      std::vector<std::string> members;
      while (std::ssize(members) < size) {
        const std::size_t end = rest.find('\n');
        if (end == std::string_view::npos) return;
        members.push_back(on_one_line(rest.substr(0, end)));
        rest.remove_prefix(end + 1);
      }
      labels_[name] = std::make_shared<const LabelList>(LabelList{std::move(members)});
    }
  }

  std::map<std::string_view, Labels> labels_;
};

/// Finds out from the output model which enums a declaration's indices and values are of. The types
/// there keep the enums of index sets only; those of values show in how they are printed.
class EnumUses {
 public:
  EnumUses(const OutputModel& output, const Enums& enums) : output_(output), enums_(enums) {
    const std::vector<OutputModel::Shown> shown = output.shown();
    for (const auto& [name, tokens] : shown) {
      note_values(tokens);
      note_indices(name, tokens);
    }
    note_values(output.output_item());
  }

  void label(Declaration& declaration) const {
    const std::string path = path_of(declaration);
    const std::vector<Token> steps = tokenize(path);
    if (steps.empty()) return;
    std::vector<Labels>& axes = declaration.axis_labels;
    if (const auto* definition = output_.find(steps[0].text))
      append_axes(definition->type, Tokens(steps).subspan(1), axes);
    axes.resize(declaration.axes.size());
    for (std::size_t k = 0; k < axes.size(); ++k) {
      const auto printed = indices_.find({steps[0].text, k});
      if (printed != indices_.end()) axes[k] = printed->second;
    }
    const auto values = values_.find(path);
    if (values == values_.end()) return;
    (declaration.membership ? axes.back() : declaration.value_labels) = values->second;
  }

 private:
  /// Looks for calls like `_toString_E(task[i].colour, ...)`.
  void note_values(Tokens tokens) {
    std::set<std::string_view> loop_variables;
    for (std::size_t k = 1; k < tokens.size(); ++k) {
      if (tokens[k].text == "in") loop_variables.insert(tokens[k - 1].text);
    }
    for (std::size_t k = 0; k + 3 < tokens.size(); ++k) {
      if (printed_enum(tokens[k]).empty()) continue;
      const Tokens arguments = tokens.subspan(k + 2, std::max(tokens[k + 1].inside, 1U) - 1);
      Tokens shown = arguments.first(find_outside(arguments, {","}));
      if (const auto inner = arguments_of(shown); inner && shown[0].text == "array1d")
        shown = *inner;
      if (shown.size() == 1 && loop_variables.contains(shown[0].text)) continue;
      std::string path;
      for (std::size_t at = 0; at < shown.size(); at += shown[at].inside + 1) {
        if (shown[at].text != "[") path += shown[at].text;
      }
      if (Labels labels = enums_.of(printed_enum(tokens[k])))
        values_.emplace(path, std::move(labels));
    }
  }

  /// An array is printed by `let {INDICES, ..., CELLS}`, or as `"x = array3d(1..2, ", FIRST, ...`.
  void note_indices(std::string_view name, Tokens tokens) {
    const auto note = [&](std::size_t axis, Tokens printing) {
      const auto call = std::find_if(printing.begin(), printing.end(), [](const Token& token) {
        return !printed_enum(token).empty();
      });
      if (call != printing.end()) indices_[{name, axis}] = enums_.of(printed_enum(*call));
    };
    std::size_t axis = 0;
    for (const Tokens piece : comma_separated(tokens)) {
      if (piece.size() == 1) {
        axis +=
            static_cast<std::size_t>(std::count(piece[0].text.begin(), piece[0].text.end(), ','));
      } else if (piece.size() > 2 && piece[0].text == "let" && piece[1].inside > 1) {
        const std::vector<Tokens> lists = comma_separated(piece.subspan(2, piece[1].inside - 1));
        for (std::size_t k = 0; k + 1 < lists.size(); ++k) note(k, lists[k]);
      } else if (piece.size() > 2 && integer_in(piece.subspan(2, 1))) {
        note(axis, piece);
      }
    }
  }

  /// Follows the fields `.a.b` through a type, and appends the enum of each index set on the way.
  void append_axes(Tokens type, Tokens fields, std::vector<Labels>& axes) const {
    while (type.size() > 2 && type[0].text == "array" && type[1].inside + 3 <= type.size()) {
      for (const Tokens axis : comma_separated(contents(type.subspan(1, type[1].inside + 1))))
        axes.push_back(axis.empty() ? nullptr : enums_.of(axis[0].text));
      type = type.subspan(type[1].inside + 3);
    }
    const std::optional<Tokens> inside = arguments_of(type);
    if (!inside || fields.size() < 2) return;
    Int position = 0;
    for (const Tokens field : comma_separated(*inside)) {
      const std::size_t colon = find_outside(field, {":"});
      ++position;
      if (colon < field.size() ? field.back().text == fields[1].text
                               : integer_in(fields.subspan(1, 1)) == position) {
        return append_axes(field.first(colon), fields.subspan(2), axes);
      }
    }
  }

  const OutputModel& output_;
  const Enums& enums_;
  std::map<std::string, Labels> values_;                                // by path
  std::map<std::pair<std::string_view, std::size_t>, Labels> indices_;  // by variable and axis
};

}  // namespace

void label_by_enums(Model& model, const OutputModel& output, const OutputEvaluator& evaluate) {
  const Enums enums(output, evaluate);
  const EnumUses uses(output, enums);
  for (Declaration& declaration : model.declarations) uses.label(declaration);
}

}  // namespace tauten::core::minizinc

#include "model/names.hpp"

#include <algorithm>
#include <charconv>

namespace tauten::core {
namespace {

/// Takes the token, and the spaces before it, from the front of the text.
bool take_token(std::string_view& text, std::string_view token) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  if (!text.starts_with(token)) return false;
  text.remove_prefix(token.size());
  return true;
}

Labels labels_of_axis(const Declaration& declaration, const Range& axis) {
  const auto k = static_cast<std::size_t>(&axis - declaration.axes.data());
  return k < declaration.axis_labels.size() ? declaration.axis_labels[k] : nullptr;
}

std::optional<Int> take_index(std::string_view& text, const Labels& labels = nullptr) {
  take_token(text, "");
  const std::string_view word = text.substr(0, text.find_first_of(",]"));
  if (const auto member = number_of(labels, word.substr(0, word.find_last_not_of(' ') + 1))) {
    text.remove_prefix(word.size());
    return member;
  }
  Int index = 0;
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), index);
  if (parsed.ec != std::errc()) return std::nullopt;
  text.remove_prefix(static_cast<std::size_t>(parsed.ptr - text.data()));
  return index;
}

/// Returns the field that follows the index, such as `.start` of `].start[`.
std::string_view field_after(const Declaration& declaration, std::size_t axis) {
  if (axis >= declaration.punctuation.size() || declaration.punctuation[axis] == ",") return {};
  const std::string_view text = declaration.punctuation[axis];
  return text.substr(1, text.size() - (text.ends_with('[') ? 2 : 1));
}

std::optional<Term> indexed_cell(const Declaration& declaration, std::string_view indices) {
  std::size_t cell = 0;
  bool inside = false;
  for (std::size_t k = 0; k < declaration.axes.size(); ++k) {
    const Range& axis = declaration.axes[k];
    if (!take_token(indices, inside ? "," : "[")) return std::nullopt;
    const std::optional<Int> index = take_index(indices, labels_of_axis(declaration, axis));
    if (!index || *index < axis.min || *index > axis.max) return std::nullopt;
    cell = cell * static_cast<std::size_t>(axis.max - axis.min + 1) +
           static_cast<std::size_t>(*index - axis.min);
    inside = !take_token(indices, "]");
    const std::string_view field = field_after(declaration, k);
    if (!field.empty() && (inside || !take_token(indices, field))) return std::nullopt;
  }
  if (inside || !indices.empty() || cell >= declaration.cells.size()) return std::nullopt;
  if (declaration.cells[cell].is_none()) return std::nullopt;
  return declaration.cells[cell];
}

}  // namespace

std::string label_of(const Labels& labels, Int number) {
  if (!labels || !labels->has(number)) return std::to_string(number);
  return labels->names[static_cast<std::size_t>(number - labels->first)];
}

std::optional<Int> number_of(const Labels& labels, std::string_view label) {
  if (!labels) return std::nullopt;
  const auto found = std::find(labels->names.begin(), labels->names.end(), label);
  if (found == labels->names.end()) return std::nullopt;
  return found - labels->names.begin() + labels->first;
}

std::string cell_name(Format format, const Declaration& declaration, std::size_t cell,
                      bool labelled) {
  std::string name = declaration.name;
  std::size_t stride = declaration.cells.size();
  if (!declaration.axes.empty()) name += '[';
  for (std::size_t k = 0; k < declaration.axes.size(); ++k) {
    const Range& axis = declaration.axes[k];
    stride /= static_cast<std::size_t>(axis.max - axis.min + 1);
    name += label_of(labelled ? labels_of_axis(declaration, axis) : nullptr,
                     axis.min + static_cast<Int>(cell / stride));
    cell %= stride;
    if (!declaration.punctuation.empty()) {
      name += declaration.punctuation[k];
    } else {
      name += k + 1 == declaration.axes.size() ? "]" : format == Format::xcsp3 ? "][" : ",";
    }
  }
  return name;
}

std::string path_of(const Declaration& declaration) {
  std::string path = declaration.name;
  for (std::size_t k = 0; k < declaration.axes.size(); ++k) path += field_after(declaration, k);
  return path;
}

void for_each_cell(const Model& model, const CellVisitor& visit, bool labelled) {
  for (const Declaration& declaration : model.declarations) {
    for (std::size_t cell = 0; cell < declaration.cells.size(); ++cell) {
      if (declaration.cells[cell].is_none()) continue;
      visit(cell_name(model.format, declaration, cell, labelled), declaration.cells[cell],
            declaration);
    }
  }
}

bool has_labels(const Model& model) {
  return std::any_of(model.declarations.begin(), model.declarations.end(),
                     [](const Declaration& declaration) {
                       const std::vector<Labels>& axes = declaration.axis_labels;
                       return declaration.value_labels ||
                              std::count(axes.begin(), axes.end(), nullptr) != std::ssize(axes);
                     });
}

std::string value_label(const Model& model, const Declaration& declaration, Int value) {
  if (declaration.type == ValueType::boolean) return value != 0 ? "true" : "false";
  return declaration.value_labels ? label_of(declaration.value_labels, value)
                                  : value_name(model, declaration.type, value);
}

std::string value_name(const Model& model, ValueType type, Int value) {
  const auto symbol = static_cast<std::size_t>(value);
  if (type == ValueType::symbol && symbol < model.symbols.size()) return model.symbols[symbol];
  return std::to_string(value);
}

Names::Names(const Model& model) : model_(model), homes_(model.variables.size()) {
  constexpr std::size_t kMostScattered = 16;
  for (const Declaration& declaration : model.declarations) {
    declarations_.emplace(declaration.name, &declaration);
    for (std::size_t cell = 0; cell < declaration.cells.size(); ++cell) {
      const Term term = declaration.cells[cell];
      if (declaration.membership && declaration.cells.size() <= kMostScattered) {
        scattered_.emplace(cell_name(model.format, declaration, cell), Found{term, &declaration});
      }
      if (term.is_variable() && homes_[term.id()].declaration == nullptr) {
        homes_[term.id()] = {&declaration, cell};
      }
    }
  }
  for (VarId id = 0; id < model.variables.size(); ++id) {
    if (!model.variables[id].name.empty()) variables_.emplace(model.variables[id].name, id);
  }
}

std::string Names::of(VarId variable, bool labelled) const {
  const Home& home = homes_[variable];
  if (home.declaration != nullptr)
    return cell_name(model_.format, *home.declaration, home.cell, labelled);
  const std::string& own = model_.variables[variable].name;
  return own.empty() ? "_v" + std::to_string(variable) : own;
}

ValueType Names::type_of(VarId variable) const {
  const Declaration* declaration = homes_[variable].declaration;
  return declaration == nullptr ? ValueType::integer : declaration->type;
}

Labels Names::value_labels_of(VarId variable) const {
  const Declaration* declaration = homes_[variable].declaration;
  return declaration == nullptr ? nullptr : declaration->value_labels;
}

std::optional<Term> Names::find(std::string_view name) const {
  const std::optional<Found> found = locate(name);
  return found ? std::optional(found->term) : std::nullopt;
}

std::optional<Names::Found> Names::locate(std::string_view name) const {
  if (const auto cell = scattered_.find(std::string(name)); cell != scattered_.end()) {
    return cell->second;
  }
  // A name given through the library may itself hold brackets.
  for (const std::string_view stem : {name, name.substr(0, name.find('['))}) {
    for (auto [each, end] = declarations_.equal_range(stem); each != end; ++each) {
      if (const auto cell = indexed_cell(*each->second, name.substr(stem.size())))
        return Found{*cell, each->second};
    }
  }
  if (const auto own = variables_.find(name); own != variables_.end()) {
    return Found{Term::variable(own->second), homes_[own->second].declaration};
  }
  std::string_view rest = name;
  const std::optional<Int> number = take_token(rest, "_v") ? take_index(rest) : std::nullopt;
  if (!number || static_cast<std::size_t>(*number) >= homes_.size()) return std::nullopt;
  const auto id = static_cast<VarId>(*number);
  return of(id) == name ? std::optional(Found{Term::variable(id)}) : std::nullopt;
}

}  // namespace tauten::core

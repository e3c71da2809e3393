// This file writes expressions, constraints, models and solutions for people.
#include "model/describe.hpp"

#include <fmt/format.h>

#include "api/importer.hpp"
#include "app/search_log.hpp"

namespace tauten {
namespace {

constexpr std::size_t kMostItems = 30;

/// A global constraint's node becomes a variable that is named by its text.
class Speller final : public detail::StandaloneImporter {
 public:
  Speller(core::Model& scratch, std::size_t items) : StandaloneImporter(scratch), items_(items) {}

 private:
  core::Term global(const detail::ExprDetail& node) override {
    // Nested ones get shorter, or a text could grow exponentially.
    return add_named(items_ <= 1 ? fmt::format("{}(...)", node.global->name)
                                 : describe(*node.global, items_ / 2),
                     core::IntSet::all());
  }

  std::size_t items_;
};

std::string text_of(const Expr& expression, std::size_t items) {
  const detail::ExprNode& node = *detail::Access::node(expression);
  if (!node.leaf.is_none()) return detail::Access::wrap<Var>(expression).name();
  core::Model scratch;
  const core::Term term = Speller(scratch, items).term(expression);
  return core::Describer(scratch).of(term);
}

/// Adds a line for each item that there is room for.
template <class Line>
void append_lines(std::string& out, std::size_t count, const Line& line_of) {
  for (std::size_t k = 0; k < std::min(count, kMostItems); ++k) out += "\n  " + line_of(k);
  if (count > kMostItems) out += fmt::format("\n  ... and {} more", count - kMostItems);
}

std::string declaration_text(const core::Model& model, const core::Declaration& declaration) {
  std::string text = declaration.name;
  for (const core::Range axis : declaration.axes)
    text += fmt::format("[{}]", axis.max - axis.min + 1);
  std::vector<core::Range> ranges;
  for (const core::Term cell : declaration.cells) {
    if (cell.is_constant()) ranges.push_back({cell.value(), cell.value()});
    if (!cell.is_variable()) continue;
    const std::span<const core::Range> own = model.variables[cell.id()].domain.ranges();
    ranges.insert(ranges.end(), own.begin(), own.end());
  }
  const core::IntSet all = core::IntSet::of_ranges(std::move(ranges));
  const bool by_name = (declaration.value_labels || declaration.type != core::ValueType::integer) &&
                       all.size() <= 1000;
  std::vector<std::string> parts;
  for (const Value value : by_name ? all.values() : std::vector<Value>())
    parts.push_back(core::value_label(model, declaration, value));
  for (const core::Range range : by_name ? std::span<const core::Range>() : all.ranges())
    parts.push_back(range.min == range.max ? std::to_string(range.min)
                                           : fmt::format("{}..{}", range.min, range.max));
  return core::on_one_line(fmt::format("{} in {{{}}}", text, fmt::join(parts, ", ")));
}

std::string values_text(const core::Model& model, const core::Declaration& declaration,
                        const core::Assignment& values) {
  // These count the brackets that open before a cell, and so close before it too.
  const auto brackets_at = [&](std::size_t cell) {
    std::size_t count = 0;
    for (auto axis = declaration.axes.rbegin(); axis != declaration.axes.rend(); ++axis, ++count) {
      const auto size = static_cast<std::size_t>(axis->max - axis->min + 1);
      if (cell % size != 0) break;
      cell /= size;
    }
    return count;
  };
  std::string text = core::path_of(declaration) + " = ";
  for (std::size_t k = 0; k < declaration.cells.size() && text.size() <= core::kLongestText; ++k) {
    const core::Term cell = declaration.cells[k];
    text.append(k == 0 ? "" : ", ").append(brackets_at(k), '[');
    text +=
        cell.is_none() ? "-" : core::value_label(model, declaration, core::value_in(values, cell));
    text.append(brackets_at(k + 1), ']');
  }
  return core::on_one_line(text);
}

}  // namespace

std::string detail::describe(const ConstraintData& data, std::size_t items) {
  constexpr std::array kSigns{" < ", " <= ", " >= ", " > ", " = ", " != "};
  if (!data.text.empty()) return core::on_one_line(data.text);
  if (!data.build)
    return text_of(data.guard ? implies(*data.guard, *data.operand) : *data.operand, items);
  std::vector<std::string> lists;
  for (const std::vector<Expr>& list : data.lists) {
    std::vector<std::string> texts;
    for (std::size_t k = 0; k < std::min(list.size(), items); ++k)
      texts.push_back(text_of(list[k], items));
    if (list.size() > items) texts.emplace_back("...");
    const std::string joined = fmt::to_string(fmt::join(texts, ", "));
    lists.push_back(list.size() == 1 || data.lists.size() == 1 ? joined : '[' + joined + ']');
  }
  std::string text = fmt::format("{}({})", data.name, fmt::join(lists, ", "));
  if (data.operand)
    text += kSigns.at(static_cast<std::size_t>(data.relation)) + text_of(*data.operand, items);
  return core::on_one_line(data.guard ? text_of(*data.guard, items) + " -> " + text : text);
}

std::string describe(const Expr& expression) {
  return text_of(expression, 2 * kMostItems);
}

std::string describe(const Constraint& constraint) {
  return detail::describe(detail::Access::data(constraint), kMostItems);
}

std::string describe(const Model& model) {
  const core::Model& own = detail::Access::data(model).model;
  const core::Describer describer(own);
  std::vector<const core::Constraint*> written;
  for (const core::Constraint& constraint : own.constraints) {
    if (constraint.background ||
        (!written.empty() && written.back()->source.index == constraint.source.index))
      continue;
    written.push_back(&constraint);
  }
  const auto named = [](const Origin& origin) {
    return origin.name.empty() ? origin.text : origin.name + ": " + origin.text;
  };
  std::string out = "variables:";
  append_lines(out, own.declarations.size(),
               [&](std::size_t k) { return declaration_text(own, own.declarations[k]); });
  out += "\nconstraints:";
  append_lines(out, written.size(),
               [&](std::size_t k) { return named(describer.origin_of(*written[k])); });
  if (!own.soft.empty()) out += "\nsoft constraints:";
  append_lines(out, own.soft.size(), [&](std::size_t k) {
    return fmt::format("{} (weight {})", named(own.soft[k].origin), own.soft[k].weight);
  });
  const core::Objective& objective = own.objective;
  if (objective.goal != core::Goal::satisfy)
    out += objective.goal == core::Goal::minimize ? "\nminimize:" : "\nmaximize:";
  append_lines(out, objective.terms.size(),
               [&](std::size_t k) { return describer.of(objective.terms[k]); });
  return out;
}

std::string describe(const Solution& solution) {
  constexpr std::size_t kMostLines = 200;
  const detail::SolutionData& data = detail::Access::data(solution);
  const core::Model& model = data.outline->model;
  std::vector<std::string> lines;
  if (!data.found.objective.empty())
    lines.push_back("objective: " + core::objective_text(*data.objective, data.found.objective));
  for (std::size_t k = 0; k < std::min(model.declarations.size(), kMostLines); ++k)
    lines.push_back(values_text(model, model.declarations[k], data.found.values));
  if (model.declarations.size() > kMostLines)
    lines.push_back(fmt::format("... and {} more", model.declarations.size() - kMostLines));
  return fmt::to_string(fmt::join(lines, "\n"));
}

}  // namespace tauten

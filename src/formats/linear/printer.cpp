#include "formats/linear/printer.hpp"

#include "model/describe.hpp"

namespace tauten::core {

std::string sol_lines(const Model& model, const Assignment& values) {
  std::string text;
  for (const Declaration& column : model.declarations)
    text += on_one_line(column.name, std::string::npos - 4) + ' ' +
            std::to_string(value_in(values, column.cells.front())) + '\n';
  return text;
}

std::string opb_solution_lines(const Model& model, const Assignment& values) {
  constexpr std::size_t kWidth = 80;
  std::string text = "v";
  std::size_t line_start = 0;
  for (const Declaration& variable : model.declarations) {
    if (text.size() - line_start >= kWidth) {
      line_start = text.size() + 1;
      text += "\nv";
    }
    text += (value_in(values, variable.cells.front()) == 0 ? " -" : " ") + variable.name;
  }
  return text + '\n';
}

}  // namespace tauten::core

#include <algorithm>

#include "presolve/encodings/encodings.hpp"
#include "presolve/encodings/literals.hpp"

namespace tauten::core::encodings {
namespace {

/// The machines may have so many tasks for each box, in all.
constexpr std::size_t kMostTasksPerBox = 50;

std::optional<Int> fixed_value(const Model& model, Term term) {
  if (term.is_constant()) return term.value();
  if (!term.is_variable()) return std::nullopt;
  const Variable& x = model.variables[term.id()];
  return !x.is_open() && x.domain.size() == 1 ? std::optional(x.domain.min()) : std::nullopt;
}

/// Returns the maximal cliques of the boxes' intervals in that dimension, if those are all fixed.
std::optional<std::vector<std::vector<std::size_t>>> cliques_in(const Model& model,
                                                                const NoOverlap& boxes,
                                                                std::size_t dimension) {
  const std::size_t count = boxes.origins.size() / 2;
  std::vector<std::tuple<Wide, bool, std::size_t>> events;  // a time, whether it opens, the box
  for (std::size_t box = 0; box < count; ++box) {
    const std::optional<Int> origin = fixed_value(model, boxes.origins[2 * box + dimension]);
    const std::optional<Int> length = fixed_value(model, boxes.lengths[2 * box + dimension]);
    if (!origin || !length || *length <= 0) return std::nullopt;
    events.insert(events.end(), {{*origin, true, box}, {Wide{*origin} + *length, false, box}});
  }
  std::sort(events.begin(), events.end());
  std::vector<std::vector<std::size_t>> cliques;
  std::vector<std::size_t> open;
  std::size_t tasks = 0;
  bool has_grown = false;
  for (const auto& [time, opens, box] : events) {
    if (std::exchange(has_grown, opens) && !opens) {
      if ((tasks += open.size()) > kMostTasksPerBox * count) return std::nullopt;
      cliques.push_back(open);
    }
    opens ? open.push_back(box) : void(std::erase(open, box));
    if (open.size() > kMostTasksPerBox * kMostTasksPerBox) return std::nullopt;
  }
  return cliques;
}

}  // namespace

void split_boxes_with_fixed_sides(Model& model, const std::stop_token& stop) {
  for (std::size_t c = 0, count = model.constraints.size(); c < count; ++c) {
    poll(stop);
    const Constraint& whole = model.constraints[c];
    const auto* boxes = std::get_if<NoOverlap>(&whole.body);
    if (boxes == nullptr || boxes->dimensions != 2) continue;
    std::vector<Constraint> machines;
    for (std::size_t fixed = 0; fixed < 2 && machines.empty(); ++fixed) {
      const auto cliques = cliques_in(model, *boxes, fixed);
      if (!cliques) continue;
      // Even a box alone needs its terms defined, and its length not negative.
      for (const std::vector<std::size_t>& clique : *cliques) {
        NoOverlap machine{.zero_ignored = boxes->zero_ignored};
        for (const std::size_t box : clique) {
          machine.origins.push_back(boxes->origins[2 * box + 1 - fixed]);
          machine.lengths.push_back(boxes->lengths[2 * box + 1 - fixed]);
        }
        machines.push_back({std::move(machine), whole.source, whole.guard, false, whole.strength,
                            whole.background});
      }
    }
    if (machines.empty()) continue;
    model.constraints.replace(c, std::move(machines[0]));
    model.constraints.append(std::span(machines).subspan(1));
  }
}

}  // namespace tauten::core::encodings

#include "presolve/structure/taken_arcs.hpp"

#include <numeric>

namespace tauten::core::structure {

void TakenArcs::clear(Node nodes) {
  next.resize(nodes);
  std::iota(next.begin(), next.end(), 0);
  previous = next;
}

void TakenArcs::add(std::span<const Node> stops) {
  for (std::size_t k = 1; k < stops.size(); ++k) {
    next[stops[k - 1]] = stops[k];
    previous[stops[k]] = stops[k - 1];
  }
}

Option TakenArcs::option_of(const Routing& routing, const Routing::Selector& selector) const {
  if (selector.kind == Routing::Selector::Kind::successor)
    return selector.options[next[selector.node]];
  if (selector.kind == Routing::Selector::Kind::predecessor)
    return selector.options[previous[selector.node]];
  const Option taken = selector.ends[0] == kNone ? 1 : 0;
  const Node head = selector.ends[taken];
  const bool from_depot = selector.node == 0 && routing.fleet != 0;
  return (from_depot ? previous[head] == 0 : next[selector.node] == head) ? taken : 1 - taken;
}

std::vector<Fact> TakenArcs::facts(const Routing& routing) const {
  std::vector<Fact> all;
  for (const Routing::Selector& selector : routing.selectors) {
    const Option option = option_of(routing, selector);
    if (selector.kind != Routing::Selector::Kind::predecessor && selector.ends[option] != kNone)
      all.push_back(selector.choice.options[option]);
  }
  return all;
}

}  // namespace tauten::core::structure

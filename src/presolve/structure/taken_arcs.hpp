#pragma once

#include "presolve/structure/routing.hpp"

namespace tauten::core::structure {

/// These are the arcs of a solution of a routing. A node without any is skipped.
struct TakenArcs {
  std::vector<Node> next;
  std::vector<Node> previous;

  void clear(Node nodes);
  void add(std::span<const Node> stops);
  [[nodiscard]] Option option_of(const Routing& routing, const Routing::Selector& selector) const;

  /// Returns the values of the model's variables that take these arcs.
  [[nodiscard]] std::vector<Fact> facts(const Routing& routing) const;
};

}  // namespace tauten::core::structure

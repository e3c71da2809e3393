// This relaxation of a routing forgets directions, depots' identities and all side constraints. It
// keeps the costs and one load, so its optimum is a lower bound on the objective.
#pragma once

#include "presolve/structure/routing.hpp"
#include "util/mip/route_cuts.hpp"

namespace tauten::core::structure {

struct EdgeRelaxation {
  RouteGraph graph;
  std::vector<Int> costs;  // by edge
  Wide constant = 0;
  std::size_t vehicles = 1;

  /// By node of the graph, this is that of the routing. Node 0 has one of the depots.
  std::vector<Node> nodes{};
};

/// Returns nothing unless it is sure to be a relaxation, and is likely to be a tight one.
std::optional<EdgeRelaxation> relax_to_edges(const Routing& routing);

}  // namespace tauten::core::structure

#include "presolve/structure/edge_relaxation.hpp"

#include <algorithm>

namespace tauten::core::structure {
namespace {

constexpr Node kMostRelaxedNodes = 500;

struct Load {
  std::vector<Int> demands;
  Int capacity = 0;
};

// Each customer adds to the load at least the least transit out of it or, if `on_arrival`, into it.
std::optional<Load> load_in(const Routing& routing, const Dimension& dimension,
                            const std::vector<bool>& is_depot, bool on_arrival) {
  if (dimension.is_clipped) return std::nullopt;
  Load load{{0}};
  Int lowest = kMaxValue;
  Int highest = -kMaxValue;
  for (Node node = 0; node < routing.nodes; ++node) {
    const IntSet& values = dimension.values[node];
    highest = std::max(highest, values.max());
    if (is_depot[node]) continue;
    if (dimension.resets[node] != 0) return std::nullopt;
    Int demand = kLargestNumber;
    for (Node other = 0; other < routing.nodes; ++other) {
      const auto [tail, head] = on_arrival ? std::pair(other, node) : std::pair(node, other);
      if (other == node || is_depot[tail] || routing.cost(tail, head) == Routing::kForbidden)
        continue;
      demand = std::min(demand, dimension.transits[std::size_t{tail} * routing.nodes + head]);
    }
    if (demand < 0) return std::nullopt;
    if (demand == kLargestNumber) demand = 0;
    load.demands.push_back(demand);
    lowest = std::min(lowest, values.min() - (on_arrival ? demand : 0));
  }
  load.capacity = highest - lowest;
  return load.capacity > 0 ? std::optional(load) : std::nullopt;
}

// It takes the load that needs most vehicles.
void add_load(const Routing& routing, const std::vector<bool>& is_depot, RouteGraph& graph) {
  double most = 1;
  for (const Dimension& dimension : routing.dimensions) {
    for (const bool on_arrival : {false, true}) {
      std::optional<Load> load = load_in(routing, dimension, is_depot, on_arrival);
      if (!load) continue;
      double vehicles = 0;
      for (const Int demand : load->demands)
        vehicles += static_cast<double>(demand) / static_cast<double>(load->capacity);
      if (vehicles <= most) continue;
      most = vehicles;
      graph.demands = std::move(load->demands);
      graph.capacity = load->capacity;
    }
  }
}

// Any nodes may be taken for the depots, as long as every solution has one of them on its tour.
std::vector<bool> depots_of(const Routing& routing) {
  std::vector<bool> is_depot(routing.nodes);
  bool has_required = routing.fleet != 0;
  for (Node node = 0; node < routing.nodes && routing.fleet == 0; ++node) {
    const auto resets = [&](const Dimension& dimension) { return dimension.resets[node] != 0; };
    is_depot[node] = std::any_of(routing.dimensions.begin(), routing.dimensions.end(), resets);
    has_required =
        has_required || (is_depot[node] && routing.cost(node, node) == Routing::kForbidden);
  }
  if (routing.fleet != 0 || !has_required) is_depot[0] = true;
  return routing.fleet != 0 || has_required || routing.cost(0, 0) == Routing::kForbidden
             ? is_depot
             : std::vector<bool>();
}

}  // namespace

std::optional<EdgeRelaxation> relax_to_edges(const Routing& routing) {
  if (!routing.is_exact || routing.nodes > kMostRelaxedNodes) return std::nullopt;
  const std::vector<bool> is_depot = depots_of(routing);
  if (is_depot.empty()) return std::nullopt;
  std::vector<std::uint32_t> numbers;
  std::uint32_t nodes = 1;
  for (Node node = 0; node < routing.nodes; ++node) {
    if (!is_depot[node] && routing.cost(node, node) != Routing::kForbidden) return std::nullopt;
    numbers.push_back(is_depot[node] ? 0 : nodes++);
  }
  if (nodes < 4) return std::nullopt;
  EdgeRelaxation relaxation{{nodes}, {}, routing.constant_cost};
  relaxation.vehicles = routing.fleet != 0 ? routing.fleet : routing.nodes + 1 - nodes;
  relaxation.nodes.resize(nodes);
  for (Node node = 0; node < routing.nodes; ++node) relaxation.nodes[numbers[node]] = node;
  std::vector<Int> costs(std::size_t{nodes} * nodes, Routing::kForbidden);
  std::size_t lopsided = 0;
  for (Node tail = 0; tail < routing.nodes; ++tail) {
    Int to_depot = 0;
    for (Node head = 0; head < routing.nodes; ++head) {
      const Int cost = routing.cost(tail, head);
      const auto [low, high] = std::minmax(numbers[tail], numbers[head]);
      if (high == 0) to_depot = std::min(to_depot, cost);
      if (low == high || cost == Routing::kForbidden) continue;
      costs[low * nodes + high] = std::min(costs[low * nodes + high], cost);
      lopsided += low != 0 && cost > routing.cost(head, tail) ? 1 : 0;
    }
    relaxation.constant += to_depot;
  }
  if (20 * lopsided > costs.size()) return std::nullopt;
  for (std::uint32_t edge = 0; edge < costs.size(); ++edge) {
    if (costs[edge] == Routing::kForbidden) continue;
    relaxation.graph.edges.emplace_back(edge / nodes, edge % nodes);
    relaxation.costs.push_back(costs[edge]);
  }
  if (relaxation.vehicles > 1) add_load(routing, is_depot, relaxation.graph);
  return relaxation;
}

}  // namespace tauten::core::structure

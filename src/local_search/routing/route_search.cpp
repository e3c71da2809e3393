#include "local_search/routing/route_search.hpp"

namespace tauten::core::local_search {

using structure::Dimension;
using Selector = Routing::Selector;

bool is_symmetric_tour(const Routing& routing) {
  if (routing.fleet > 1 || !routing.dimensions.empty()) return false;
  for (Node a = 0; a < routing.nodes; ++a) {
    if (routing.cost(a, a) != Routing::kForbidden && (a != 0 || routing.fleet == 0)) return false;
    for (Node b = 0; b < a; ++b) {
      if (routing.cost(a, b) != routing.cost(b, a)) return false;
    }
  }
  return true;
}

RouteSearch::RouteSearch(const Routing& routing, std::uint64_t seed)
    : routing_(routing),
      random_(seed),
      is_depot_(routing.nodes),
      side_(routing.side.scratch()),
      guides_(routing.costs.data()) {
  find_depots();
  choose_guides();
  find_neighbours();
  ticks_ += (10 + 2 * routing.dimensions.size()) * routing.costs.size();
}

void RouteSearch::find_depots() {
  const Node nodes = routing_.nodes;
  for (Node node = 0; node < nodes && routing_.fleet == 0; ++node) {
    const auto is_cut = [&](const Dimension& dimension) {
      for (Node tail = 0; tail < nodes && dimension.resets[node] == 0; ++tail) {
        if (dimension.transits[std::size_t{tail} * nodes + node] != kVoid) return false;
      }
      return true;
    };
    is_depot_[node] = !routing_.dimensions.empty() &&
                      std::all_of(routing_.dimensions.begin(), routing_.dimensions.end(), is_cut);
  }
  if (std::find(is_depot_.begin(), is_depot_.end(), true) == is_depot_.end()) {
    Node first = 0;
    while (routing_.fleet == 0 && first + 1 < nodes &&
           routing_.cost(first, first) != Routing::kForbidden)
      ++first;
    is_depot_[routing_.cost(first, first) == Routing::kForbidden ? first : 0] = true;
  }
  for (Node node = 0; node < nodes; ++node)
    (is_depot_[node] ? depots_ : customers_).push_back(node);
}

void RouteSearch::choose_guides() {
  const auto variety = [&](const std::vector<Int>& matrix) {
    std::size_t changes = 0;
    for (const Node tail : customers_) {
      Int last = kVoid;
      for (const Node head : customers_) {
        const Int own = matrix[std::size_t{tail} * routing_.nodes + head];
        if (tail == head || routing_.cost(tail, head) == Routing::kForbidden) continue;
        changes += std::exchange(last, own) != own ? 1 : 0;
      }
    }
    return changes;
  };
  has_arc_costs_ = variety(routing_.costs) > customers_.size();
  const Dimension* richest = nullptr;
  std::size_t most = customers_.size();
  for (const Dimension& dimension : routing_.dimensions) {
    const std::size_t own = has_arc_costs_ ? 0 : variety(dimension.transits);
    if (own > most) std::tie(most, richest) = std::pair(own, &dimension);
  }
  if (richest == nullptr) return;
  own_guides_ = routing_.costs;
  for (std::size_t arc = 0; arc < own_guides_.size(); ++arc) {
    if (own_guides_[arc] == Routing::kForbidden || richest->transits[arc] == kVoid) continue;
    own_guides_[arc] = std::clamp<Int>(richest->transits[arc], 0, Int{1} << 34);
  }
  // Skipping a node is then no saving in itself.
  for (Node node = 0; node < routing_.nodes; ++node) {
    Int& skip = own_guides_[std::size_t{node} * (routing_.nodes + 1)];
    if (skip != Routing::kForbidden && !is_depot_[node])
      skip = routing_.cost(node, node) > routing_.cost(node, depots_[0]) ? Int{1} << 36 : 0;
  }
  guides_ = own_guides_.data();
}

void RouteSearch::find_neighbours() {
  constexpr std::size_t kMostNeighbours = 100;
  if (customers_.empty()) return;
  neighbour_count_ = std::min(kMostNeighbours, customers_.size() - 1);
  std::vector<std::pair<Int, Node>> others;
  for (Node node = 0; node < routing_.nodes; ++node) {
    others.clear();
    for (const Node other : customers_) {
      if (other != node)
        others.emplace_back(std::min(guide(node, other), guide(other, node)), other);
    }
    const auto end = others.begin() + static_cast<std::ptrdiff_t>(neighbour_count_);
    std::partial_sort(others.begin(), end, others.end());
    for (auto other = others.begin(); other != end; ++other) neighbours_.push_back(other->second);
  }
}

bool RouteSearch::can_adjoin(Node depot, Node next) const {
  const auto fits = [&](const Dimension& dimension) {
    const IntSet& own = dimension.values[depot];
    const Range reached = carried(routing_, dimension, {own.min(), own.max()}, depot, next);
    return reached.min <= dimension.values[next].max() &&
           reached.max >= dimension.values[next].min();
  };
  return routing_.cost(depot, next) != Routing::kForbidden &&
         std::all_of(routing_.dimensions.begin(), routing_.dimensions.end(), fits);
}

std::vector<Stops> RouteSearch::empty_routes() const {
  if (routing_.fleet != 0) return {routing_.fleet, Stops{0, 0}};
  std::vector<Stops> routes;
  std::vector<Node> left(depots_.begin() + 1, depots_.end());
  Node at = depots_[0];
  while (!left.empty()) {
    auto next =
        std::find_if(left.begin(), left.end(), [&](Node depot) { return can_adjoin(at, depot); });
    if (next == left.end()) next = left.begin();
    routes.push_back({std::exchange(at, *next), *next});
    left.erase(next);
  }
  routes.push_back({at, depots_[0]});
  return routes;
}

void RouteSearch::forget_arcs() {
  arcs_.clear(routing_.nodes);
}

void RouteSearch::tell_arcs(std::span<const Node> stops) {
  arcs_.add(stops);
}

Score RouteSearch::evaluate_side() {
  for (const auto& [variable, values] : routing_.inputs) {
    side_.values[variable] =
        values.choice == kNone
            ? values.usual
            : values.at(arcs_.option_of(routing_, routing_.selectors[values.choice]));
  }
  ticks_ += 5 * routing_.side.size() + 3 * routing_.nodes;
  const auto [violation, cost] = routing_.side.evaluate(side_);
  return {violation, cost};
}

void RouteSearch::adopt(const ValueOf& value_of) {
  std::vector<std::vector<Node>> heads(routing_.nodes);
  for (const auto& [tail, head] : routing_.fixed_arcs) heads[tail].push_back(head);
  for (const Selector& selector : routing_.selectors) {
    if (selector.kind == Selector::Kind::predecessor) continue;
    const Node head = selector.ends[selector.choice.taken(value_of)];
    if (head != kNone) heads[selector.node].push_back(head);
  }
  ticks_ += 5 * routing_.costs.size();
  std::vector<Stops> routes;
  for (const Node depot : depots_) {
    for (Node node : heads[depot]) {
      // A tour that skips a depot has no place among the routes.
      if (node == depot) return;
      Stops& stops = routes.emplace_back(1, depot);
      for (; !is_depot_[node]; node = heads[node][0]) stops.push_back(node);
      stops.push_back(node);
    }
  }
  if (routes.size() < routing_.fleet) routes.resize(routing_.fleet, {0, 0});
  take_up(routes, true);
}

Proposal RouteSearch::proposal() const {
  structure::TakenArcs arcs;
  arcs.clear(routing_.nodes);
  for (const Stops& stops : best_) arcs.add(stops);
  return {arcs.facts(routing_)};
}

void RouteSearch::forgive() {
  const std::vector<Stops> routes = best_;
  take_up(routes, false);
  if (side_.violated.empty()) return;
  for (const std::uint32_t step : side_.violated) side_.forgiven[step] = true;
  best_score_ = {};
  take_up(routes, false);
}

}  // namespace tauten::core::local_search

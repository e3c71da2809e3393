// This is what the metaheuristics on routes share. The circuit is cut into routes at its depots,
// which are the nodes across which no dimension carries anything.
#pragma once

#include "local_search/routing/route_set.hpp"
#include "presolve/structure/taken_arcs.hpp"
#include "util/random.hpp"

namespace tauten::core::local_search {

class RouteSearch : public Metaheuristic {
 public:
  /// The routing must outlive it.
  RouteSearch(const Routing& routing, std::uint64_t seed);

  void adopt(const ValueOf& value_of) final;
  [[nodiscard]] Proposal proposal() const final;
  void forgive() final;

  [[nodiscard]] bool has_customers() const { return !customers_.empty(); }

 protected:
  /// Makes the routes the present ones, and keeps them if they are the best.
  virtual void take_up(const std::vector<Stops>& routes, bool only_if_best) = 0;

  [[nodiscard]] Int guide(Node tail, Node head) const {
    return guides_[std::size_t{tail} * routing_.nodes + head];
  }

  /// Returns other nodes than depots, the nearest first.
  [[nodiscard]] std::span<const Node> neighbours(Node node) const {
    return std::span(neighbours_).subspan(node * neighbour_count_, neighbour_count_);
  }

  /// Returns routes without customers, in an order in which their depots can follow each other.
  [[nodiscard]] std::vector<Stops> empty_routes() const;

  /// These give the side constraints their arcs. A node that is not told is skipped.
  void forget_arcs();
  void tell_arcs(std::span<const Node> stops);

  /// The values of the dimensions must have been set in `side_`.
  Score evaluate_side();

  const Routing& routing_;
  Random random_;
  std::vector<Node> depots_;
  std::vector<Node> customers_;
  std::vector<bool> is_depot_;
  bool has_arc_costs_ = false;
  structure::SideConstraints::Scratch side_;
  std::vector<Stops> best_;

 private:
  void find_depots();
  void choose_guides();
  void find_neighbours();
  [[nodiscard]] bool can_adjoin(Node depot, Node next) const;

  /// Moves are priced by these. They are the costs, or else the transits that vary most.
  const Int* guides_;
  std::vector<Int> own_guides_;
  std::vector<Node> neighbours_;
  std::size_t neighbour_count_ = 0;
  structure::TakenArcs arcs_;
};

/// Each returns null if it does not suit the routing.
std::unique_ptr<Metaheuristic> make_or_opt(const Routing& routing, std::uint64_t seed);
std::unique_ptr<Metaheuristic> make_ruin_and_recreate(const Routing& routing, std::uint64_t seed);

/// Says whether the routing is one tour through all nodes, with the same cost either way round.
bool is_symmetric_tour(const Routing& routing);

}  // namespace tauten::core::local_search

// This file builds circuits on arcs, and reads their tours from solutions.
#include <algorithm>
#include <map>

#include "api/building.hpp"

namespace tauten {
namespace {

Constraint circuit_on(const std::vector<CircuitArc>& arcs, bool multiple) {
  if (arcs.empty()) return Expr(1);

  // The model numbers the nodes without gaps, and node 0 of several tours keeps its number.
  std::vector<std::size_t> nodes(multiple ? 1 : 0, 0);
  std::vector<Expr> literals;
  for (const CircuitArc& arc : arcs) {
    if (multiple && arc.tail == 0 && arc.head == 0) {
      throw std::invalid_argument("arcs: expected no loop at node 0, where all tours meet");
    }
    nodes.insert(nodes.end(), {arc.tail, arc.head});
    literals.push_back(arc.literal);
  }
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  const auto number = [&](std::size_t node) {
    return static_cast<std::uint32_t>(std::lower_bound(nodes.begin(), nodes.end(), node) -
                                      nodes.begin());
  };
  core::ArcCircuit graph{.nodes = static_cast<std::uint32_t>(nodes.size()), .multiple = multiple};
  for (const CircuitArc& arc : arcs) graph.arcs.push_back({number(arc.tail), number(arc.head)});

  detail::ConstraintData data{.truths = true, .name = "circuit"};
  data.lists.push_back(std::move(literals));
  data.text = fmt::format("the arcs that are taken among {} nodes form {}", nodes.size(),
                          multiple ? "tours through node 0" : "one tour");
  data.build = [shape = std::move(graph)](detail::Lists& in, const core::Condition&) -> core::Body {
    return core::ArcCircuit{shape.nodes, shape.arcs, std::move(in[0]), shape.multiple};
  };
  return detail::handle_of(std::move(data));
}

}  // namespace

Constraint arc_circuit(const std::vector<CircuitArc>& arcs) {
  return circuit_on(arcs, false);
}

Constraint multiple_circuit(const std::vector<CircuitArc>& arcs) {
  return circuit_on(arcs, true);
}

std::vector<std::vector<std::size_t>> tours_of(const Solution& solution,
                                               const std::vector<CircuitArc>& arcs) {
  std::multimap<std::size_t, std::size_t> unwalked;
  for (const CircuitArc& arc : arcs) {
    if (solution[arc.literal != 0] == 1 && arc.tail != arc.head) {
      unwalked.emplace(arc.tail, arc.head);
    }
  }
  std::vector<std::vector<std::size_t>> tours;
  while (!unwalked.empty()) {
    std::vector<std::size_t>& tour = tours.emplace_back();
    std::size_t node = unwalked.begin()->first;
    do {
      const auto arc = unwalked.lower_bound(node);
      if (arc == unwalked.end() || arc->first != node) {
        throw std::invalid_argument(
            fmt::format("the arcs that are taken form no tour: they stop at node {}", node));
      }
      tour.push_back(node);
      node = arc->second;
      unwalked.erase(arc);
    } while (node != tour.front());
  }
  return tours;
}

}  // namespace tauten

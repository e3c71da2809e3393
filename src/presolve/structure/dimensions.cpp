// A dimension is written with elements, as in load[next[i]] >= load[i] + demand[i], or with one
// implication for each arc. Both are first spelt out as links, one for each arc.
#include "presolve/structure/dimensions.hpp"

#include <algorithm>
#include <map>

#include "presolve/structure/comparisons.hpp"
#include "presolve/structure/evaluation.hpp"
#include "util/graph/disjoint_sets.hpp"

namespace tauten::core::structure {
namespace {

/// More dimensions than this are left as side constraints.
constexpr std::size_t kMostDimensions = 8;

/// If the arc is taken, `plus` - `minus` lies in the range. A side that is missing is kNone.
struct Link {
  Node tail;
  Node head;
  VarId plus;
  VarId minus;
  Range range;
};

/// These are the links of one constraint.
struct Links {
  std::uint32_t constraint;
  const Element* selection;
  std::vector<Link> links;
};

bool has_floor(Range range) {
  return range.min > -4 * kLargestNumber;
}

bool has_ceiling(Range range) {
  return range.max < 4 * kLargestNumber;
}

class DimensionReader {
 public:
  DimensionReader(const Model& model, const Scopes& scopes, Choices& choices,
                  const std::vector<std::uint32_t>& selector_of, Routing& routing,
                  std::vector<bool>& covered)
      : model_(model),
        scopes_(scopes),
        choices_(choices),
        selector_of_(selector_of),
        routing_(routing),
        covered_(covered),
        reader_(model, scopes, choices),
        dimension_of_(model.variables.size(), kNone) {}

  void run() {
    define_selected_cells();
    for (std::uint32_t c = 0; c < covered_.size(); ++c) {
      if (!covered_[c] && !defining_.contains(c)) read(c);
    }
    for (const Links& each : all_) {
      if (each.selection != nullptr) add_array(*each.selection);
    }
    add_implied_arrays();
    choose_signs();
    for (const Links& each : all_) {
      scopes_.poll();
      covered_[each.constraint] = std::all_of(each.links.begin(), each.links.end(),
                                              [&](const Link& link) { return enter(link); });
    }
    cover_selected_cells();
  }

 private:
  [[nodiscard]] const Routing::Selector* selector(ChoiceId choice) const {
    const bool is_one = choice < selector_of_.size() && selector_of_[choice] != kNone;
    return is_one ? &routing_.selectors[selector_of_[choice]] : nullptr;
  }

  // FlatZinc names each selected cell, unless it can put a variable of the dimension there.
  void define_selected_cells() {
    std::vector<bool> is_cell(model_.variables.size());
    std::vector<std::uint32_t> elements;
    for (std::uint32_t c = 0; c < covered_.size(); ++c) {
      const auto* element = std::get_if<Element>(&model_.constraints[c].body);
      if (element == nullptr || covered_[c]) continue;
      scopes_.poll();
      elements.push_back(c);
      for (const Term cell : element->cells) {
        if (const std::optional<View> view = view_of(model_, cell)) is_cell[view->variable] = true;
      }
    }
    for (const std::uint32_t c : elements) {
      const auto& element = std::get<Element>(model_.constraints[c].body);
      const std::optional<View> result = view_of(model_, element.condition.operand);
      const ByOption* index = choices_.of(element.axes[0].index);
      if (!result || is_cell[result->variable] || reader_.is_defined(result->variable) ||
          choices_.of(result->variable) != nullptr || index == nullptr ||
          selector(index->choice) == nullptr || element.axes.size() != 1 ||
          magnitude(result->offset) > kLargestNumber ||
          !defines(model_, model_.constraints[c], result->variable)) {
        continue;
      }
      reader_.define(result->variable, {.constant = -result->sign * result->offset,
                                        .selection = &element,
                                        .selection_weight = result->sign});
      defining_.emplace(c, result->variable);
    }
  }

  // The domain of a selected cell bounds the value at the next node. It mostly follows from the
  // rest, and the engine holds a tour to it.
  void cover_selected_cells() {
    for (const auto& [definition, variable] : defining_) {
      const auto is_covered = [&, own = definition](std::uint32_t c) {
        return c == own || covered_[c];
      };
      const std::span<const std::uint32_t> uses = scopes_.constraints_of(variable);
      covered_[definition] = uses.size() > 1 && std::all_of(uses.begin(), uses.end(), is_covered);
    }
  }

  void read(std::uint32_t c) {
    const std::optional<Disjunction> disjunction = reader_.disjunction_of(model_.constraints[c]);
    if (!disjunction) return;
    const Comparison* linking = nullptr;
    for (const Comparison& each : *disjunction) {
      if (each.sum.points.empty() && each.sum.selection == nullptr) continue;
      if (std::exchange(linking, &each) != nullptr) return;
    }
    if (linking == nullptr || linking->allowed.ranges().size() != 1) return;
    Links found{c, linking->sum.selection};
    const bool read = reader_.for_each_open_case(*disjunction, [&](const Cases& cases) {
      const Routing::Selector* own = selector(cases.choices[0]);
      if (own == nullptr || cases.choices[1] != kNone) return false;
      const Node end = own->ends[cases.options[0]];
      if (own->choice.forbidden[cases.options[0]] || end == own->node) return true;
      const bool backward = own->kind == Routing::Selector::Kind::predecessor;
      return end != kNone && add_link(*linking, cases, backward ? end : own->node,
                                      backward ? own->node : end, found.links);
    });
    if (read) all_.push_back(std::move(found));
  }

  bool add_link(const Comparison& comparison, const Cases& cases, Node tail, Node head,
                std::vector<Link>& links) {
    const Sum& sum = comparison.sum;
    Link link{tail, head, kNone, kNone};
    Wide offset = cases.offset_of(sum);
    const auto put = [&](PointId point, Int weight) {
      return magnitude(weight) == 1 && point < model_.variables.size() &&
             std::exchange(weight > 0 ? link.plus : link.minus, point) == kNone;
    };
    for (const auto& [point, weight] : sum.points) {
      if (!put(point, weight)) return false;
    }
    if (sum.selection != nullptr) {
      const Element::Axis& axis = sum.selection->axes[0];
      const Wide place = Wide{cases.value_of(*choices_.of(axis.index))} - axis.first;
      if (place < 0 || place >= axis.size) return false;
      const Term cell = sum.selection->cells[static_cast<std::size_t>(place)];
      const std::optional<View> view = view_of(model_, cell);
      if (!view && !cell.is_constant()) return false;
      const bool fixed = !view || is_fixed(model_, view->variable);
      if (!fixed && (choices_.of(view->variable) != nullptr ||
                     !put(view->variable, view->sign * sum.selection_weight))) {
        return false;
      }
      const Wide constant =
          view ? view->term_at(fixed ? model_.variables[view->variable].domain.min() : 0)
               : cell.value();
      offset += sum.selection_weight * constant;
    }
    if (magnitude(offset) > 2 * kLargestNumber) return false;
    link.range = {saturate(comparison.allowed.min() - offset),
                  saturate(comparison.allowed.max() - offset)};
    links.push_back(link);
    return true;
  }

  Dimension* add_dimension(const std::vector<VarId>& variables) {
    const auto is_taken = [&](VarId v) { return v != kNone && dimension_of_[v] != kNone; };
    if (routing_.dimensions.size() == kMostDimensions ||
        std::any_of(variables.begin(), variables.end(), is_taken) ||
        std::count(variables.begin(), variables.end(), kNone) == std::ssize(variables)) {
      return nullptr;
    }
    for (const VarId v : variables) {
      if (v != kNone) dimension_of_[v] = static_cast<std::uint32_t>(routing_.dimensions.size());
    }
    return &routing_.dimensions.emplace_back(Dimension{variables});
  }

  void add_array(const Element& element) {
    const ByOption& index = *choices_.of(element.axes[0].index);
    const Routing::Selector& own = *selector(index.choice);
    if (element.cells.size() < routing_.nodes) return;
    // The cells are those of the nodes, from some place on.
    const Wide shift = Wide{index.at(0)} - element.axes[0].first - own.ends[0];
    if (shift < 0 || shift + routing_.nodes > element.cells.size()) return;
    std::vector<VarId> variables;
    for (Node node = 0; node < routing_.nodes; ++node) {
      const auto view = view_of(model_, element.cells[static_cast<std::size_t>(shift) + node]);
      const bool is_point = view && choices_.of(view->variable) == nullptr;
      if (is_point && dimension_of_[view->variable] != kNone) return;
      variables.push_back(is_point ? view->variable : kNone);
    }
    add_dimension(variables);
  }

  // A variable belongs to the node that is an end of all its links.
  void add_implied_arrays() {
    std::map<VarId, std::array<Node, 2>> candidates;
    DisjointSets sets(model_.variables.size());
    for (const Links& each : all_) {
      if (each.selection != nullptr) continue;
      for (const Link& link : each.links) {
        if (link.plus == kNone || link.minus == kNone) continue;
        sets.unite(link.plus, link.minus);
        for (const VarId v : {link.plus, link.minus}) {
          auto& ends = candidates.try_emplace(v, std::array{link.tail, link.head}).first->second;
          for (Node& end : ends) end = end == link.tail || end == link.head ? end : kNone;
        }
      }
    }
    std::map<VarId, std::vector<VarId>> arrays;
    for (const bool certain : {true, false}) {
      for (const auto& [variable, ends] : candidates) {
        if ((ends[0] == kNone || ends[1] == kNone) != certain) continue;
        if (arrays.size() > 4 * kMostDimensions && !arrays.contains(sets.find(variable))) continue;
        auto& array = arrays.try_emplace(sets.find(variable), routing_.nodes, kNone).first->second;
        const Node node = ends[0] != kNone && array[ends[0]] == kNone ? ends[0] : ends[1];
        if (node != kNone && array[node] == kNone) array[node] = variable;
      }
    }
    for (const auto& [root, variables] : arrays) add_dimension(variables);
  }

  /// Returns the link's dimension, and the range of the variable at its head less that at its tail.
  std::pair<Dimension*, Range> oriented(const Link& link) {
    const VarId some = link.plus != kNone ? link.plus : link.minus;
    if (some == kNone || dimension_of_[some] == kNone) return {};
    Dimension& dimension = routing_.dimensions[dimension_of_[some]];
    const auto is_at = [&](VarId v, Node node) {
      return v == kNone || v == dimension.variables[node];
    };
    if (is_at(link.plus, link.head) && is_at(link.minus, link.tail))
      return {&dimension, link.range};
    if (is_at(link.plus, link.tail) && is_at(link.minus, link.head))
      return {&dimension, {-link.range.max, -link.range.min}};
    return {};
  }

  // A load that falls along the route is a dimension with the other sign.
  void choose_signs() {
    std::vector<Int> votes(routing_.dimensions.size());
    for (const Links& each : all_) {
      for (const Link& link : each.links) {
        const auto [dimension, range] = oriented(link);
        if (dimension == nullptr) continue;
        votes[dimension - routing_.dimensions.data()] += has_floor(range) - has_ceiling(range);
      }
    }
    const std::size_t arcs = std::size_t{routing_.nodes} * routing_.nodes;
    for (std::size_t d = 0; d < votes.size(); ++d) {
      Dimension& dimension = routing_.dimensions[d];
      dimension.sign = votes[d] < 0 ? -1 : 1;
      for (const VarId v : dimension.variables) {
        const IntSet own = v == kNone ? IntSet(0, 0) : model_.variables[v].domain;
        const IntSet modest = own.intersection({-Routing::kForbidden, Routing::kForbidden});
        dimension.is_clipped = dimension.is_clipped || modest.size() != own.size();
        dimension.values.push_back(modest.empty() ? IntSet(0, 0)
                                                  : modest.mapped(dimension.sign, 0));
      }
      dimension.transits.assign(arcs, kVoid);
      dimension.exact.resize(arcs);
      dimension.resets.assign(routing_.nodes, 1);
      relative_.emplace_back(routing_.nodes, kUnknown);
    }
  }

  bool enter(const Link& link) {
    const std::size_t arc = std::size_t{link.tail} * routing_.nodes + link.head;
    if (link.plus == link.minus) {
      if (link.range.min > 0 || link.range.max < 0) routing_.costs[arc] = Routing::kForbidden;
      if (link.plus == kNone) return true;
    }
    auto [dimension, range] = oriented(link);
    if (dimension == nullptr) return false;
    if (dimension->sign < 0) range = {-range.max, -range.min};
    const auto has = [&, own = dimension](Node node) {
      const VarId v = own->variables[node];
      return v == kNone || v == link.plus || v == link.minus;
    };
    std::uint8_t& relative = relative_[dimension - routing_.dimensions.data()][link.tail];
    const std::uint8_t own = has(link.tail) ? kRelative : kAbsolute;
    const bool is_exact = range.min == range.max;
    if (!has(link.head) || !has_floor(range) || (has_ceiling(range) && !is_exact) ||
        (relative != kUnknown && relative != own)) {
      return false;
    }
    relative = own;
    // A bound on a variable that both ends share is no transit, though it serves as a guess.
    const VarId at_tail = dimension->variables[link.tail];
    if (at_tail != kNone && at_tail == dimension->variables[link.head] && link.plus != link.minus)
      routing_.is_exact = false;
    dimension->resets[link.tail] = own == kAbsolute || dimension->variables[link.tail] == kNone;
    dimension->transits[arc] = std::max(dimension->transits[arc], range.min);
    dimension->exact[arc] |= is_exact ? 1 : 0;
    return true;
  }

  enum : std::uint8_t { kUnknown, kRelative, kAbsolute };

  const Model& model_;
  const Scopes& scopes_;
  Choices& choices_;
  const std::vector<std::uint32_t>& selector_of_;
  Routing& routing_;
  std::vector<bool>& covered_;
  ComparisonReader reader_;
  std::map<std::uint32_t, VarId> defining_;  // the elements that name a selected cell
  std::vector<Links> all_;
  std::vector<std::uint32_t> dimension_of_;
  std::vector<std::vector<std::uint8_t>> relative_;  // by dimension and by tail
};

}  // namespace

void read_dimensions(const Model& model, const Scopes& scopes, Choices& choices,
                     const std::vector<std::uint32_t>& selector_of, Routing& routing,
                     std::vector<bool>& covered) {
  DimensionReader(model, scopes, choices, selector_of, routing, covered).run();
}

}  // namespace tauten::core::structure

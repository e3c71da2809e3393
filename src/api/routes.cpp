// This file builds routes as one giant tour. Each vehicle has a start node and an end node, which
// are copies of the depot, and the end of each leads to the start of the next. A quantity has a
// value at each node, and an element constraint carries it on to the node's successor.
#include <algorithm>

#include "api/building.hpp"
#include "api/routes_check.hpp"

namespace tauten {
namespace {

class RoutesBuilder {
 public:
  using Matrix = std::vector<std::vector<Value>>;

  RoutesBuilder(Model& model, const Matrix& distances, const RoutesOptions& options,
                const Label& label)
      : data_(detail::Access::data(model)),
        distances_(distances),
        options_(options),
        label_(label),
        name_(detail::free_stem(data_, options.name, {".next", ".time"})),
        places_(distances.size()),
        first_end_(places_ + options.vehicles - 1),
        nodes_(is_plain_tour() ? places_ : first_end_ + options.vehicles),
        skippable_(nodes_) {
    for (const std::size_t stop : options.optional) skippable_[stop] = true;
  }

  Routes build() {
    data_.forget_outline();
    add_tour();
    add_distance();
    if (!options_.demands.empty()) add_loads();
    if (has_times()) add_times();
    if (!options_.coordinates.empty()) add_drawing();
    return std::move(routes_);
  }

 private:
  using Term = core::Term;
  using Terms = core::Terms;
  using Parts = std::vector<core::Constraint>;

  [[nodiscard]] bool has_times() const {
    return !options_.travel_times.empty() || !options_.service_times.empty() ||
           !options_.windows.empty();
  }

  /// A tour that carries nothing needs no end node, and without one it is the same either way
  /// round.
  [[nodiscard]] bool is_plain_tour() const {
    return options_.vehicles == 1 && places_ > 1 && options_.optional.empty() &&
           options_.demands.empty() && !has_times();
  }

  // A place keeps its number, and the depot's is the start of vehicle 0. The other starts follow
  // the places, and the ends come last.
  [[nodiscard]] std::size_t start_of(std::size_t vehicle) const {
    return vehicle == 0 ? options_.depot : places_ + vehicle - 1;
  }
  [[nodiscard]] std::size_t end_of(std::size_t vehicle) const {
    return is_plain_tour() ? options_.depot : first_end_ + vehicle;
  }
  [[nodiscard]] std::size_t place_of(std::size_t node) const {
    return node < places_ ? node : options_.depot;
  }
  [[nodiscard]] bool is_stop(std::size_t node) const { return place_of(node) != options_.depot; }

  static Term number(std::size_t value) { return Term::constant(static_cast<Value>(value)); }
  [[nodiscard]] Expr handle(Term leaf) const { return detail::leaf_handle(data_, leaf); }

  /// The successors decide such a variable, so it is not declared and tells no solutions apart.
  Term auxiliary(std::string_view field, std::size_t node, Value min, Value max) {
    if (min == max) return Term::constant(min);
    const Term variable = data_.model.add_variable({min, max});
    data_.model.variables.back().name = fmt::format("{}.{}[{}]", name_, field, node);
    return variable;
  }

  void declare(std::string_view field, Terms cells) {
    core::Declaration declaration{fmt::format("{}.{}", name_, field)};
    declaration.axes = {{0, std::ssize(cells) - 1}};
    // A handle goes by the variable's own name.
    for (std::size_t k = 0; k < cells.size(); ++k)
      data_.model.variables[cells[k].id()].name = fmt::format("{}[{}]", declaration.name, k);
    declaration.cells = std::move(cells);
    data_.taken_names.insert(declaration.name);
    data_.model.declarations.push_back(std::move(declaration));
  }

  void require(Parts parts, const std::string& text) {
    if (!parts.empty()) detail::add_group(data_, std::move(parts), label_, text);
  }

  core::Constraint at_most(Term left, Term right) {
    return {core::Intension{data_.model.expressions.make(core::Op::le, {left, right})}};
  }

  Term total(Terms terms) {
    std::erase(terms, Term::constant(0));
    if (terms.size() <= 1) return terms.empty() ? Term::constant(0) : terms[0];
    return data_.model.expressions.make(core::Op::add, terms);
  }

  [[nodiscard]] core::Constraint at_successor(std::size_t node, Terms cells,
                                              core::Relation relation, Term operand) const {
    const core::Element::Axis axis{next_[node], 0, static_cast<Value>(nodes_)};
    return {core::Element{std::move(cells), {axis}, {relation, operand}}};
  }

  /// Returns what the node's leg adds, given the amount for a leg to each other place. A loop adds
  /// nothing, and nor does a vehicle that stays at the depot.
  template <class Amount>
  Term leg(std::string_view field, std::size_t node, const Amount& amount_to) {
    Terms cells(nodes_);
    for (std::size_t to = 0; to < nodes_; ++to) {
      cells[to] = Term::constant(place_of(to) == place_of(node) ? 0 : amount_to(place_of(to)));
    }
    Interval hull{kValueLimit, 0};
    for (const Value to : data_.model.variables[next_[node].id()].domain.values()) {
      const Value amount = cells[static_cast<std::size_t>(to)].value();
      hull = {std::min(hull.min, amount), std::max(hull.max, amount)};
    }
    const Term result = auxiliary(field, node, hull.min, hull.max);
    if (result.is_constant()) return result;
    core::Constraint definition = at_successor(node, std::move(cells), core::Relation::eq, result);
    definition.background = true;
    data_.model.constraints.push_back(std::move(definition));
    return result;
  }

  void add_successors() {
    const auto value = [](std::size_t node) { return static_cast<Value>(node); };
    const auto stops_but = [&](std::size_t node) {
      const core::IntSet left_out = core::IntSet::of_ranges(
          {{value(node), value(node)}, {value(options_.depot), value(options_.depot)}});
      return core::IntSet(0, value(places_) - 1).intersection(left_out.complement());
    };
    const core::IntSet ends(value(end_of(0)), value(end_of(options_.vehicles - 1)));
    next_.resize(nodes_);
    for (std::size_t node = 0; node < places_; ++node) {
      if (!is_stop(node)) continue;
      const core::IntSet stops = stops_but(skippable_[node] ? options_.depot : node);
      next_[node] = data_.model.add_variable(stops.united(ends));
    }
    for (std::size_t v = 0; v < options_.vehicles; ++v) {
      const core::IntSet home(value(end_of(v)), value(end_of(v)));
      const core::IntSet stops = stops_but(options_.depot);
      next_[start_of(v)] = data_.model.add_variable(is_plain_tour() ? stops : stops.united(home));
      if (is_plain_tour()) break;
      next_[end_of(v)] = number(start_of((v + 1) % options_.vehicles));
    }
    declare("next", {next_.begin(), next_.begin() + value(first_end_)});
  }

  [[nodiscard]] Expr next_place(std::size_t node) const {
    const Expr next = handle(next_[node]);
    return if_then_else(next < places_, next, options_.depot);
  }

  [[nodiscard]] Expr if_visited(std::size_t place, const Expr& value, Value otherwise) const {
    if (!is_stop(place)) return otherwise;
    return skippable_[place] ? if_then_else(routes_.visited[place], value, otherwise) : value;
  }

  void add_tour() {
    add_successors();
    const Value last = static_cast<Value>(options_.vehicles) - 1;
    Terms vehicle(nodes_);
    for (std::size_t v = 0; v < options_.vehicles; ++v) {
      vehicle[start_of(v)] = vehicle[end_of(v)] = number(v);
      routes_.first.push_back(next_place(start_of(v)));
      routes_.used.push_back(handle(next_[start_of(v)]) != end_of(v));
    }
    for (std::size_t place = 0; place < places_; ++place) {
      if (is_stop(place)) vehicle[place] = auxiliary("vehicle", place, 0, last);
      routes_.visited.push_back(skippable_[place] ? handle(next_[place]) != place : Expr(1));
      routes_.successor.push_back(is_stop(place) ? next_place(place) : Expr(place));
      routes_.vehicle.push_back(if_visited(place, handle(vehicle[place]), -1));
    }
    Parts parts{
        {core::Circuit{next_, 0, false, options_.optional.empty() ? number(nodes_) : Term()}}};
    for (std::size_t node = 0; node < first_end_ && last > 0; ++node) {
      parts.push_back(at_successor(node, vehicle, core::Relation::eq, vehicle[node]));
    }
    require(std::move(parts),
            fmt::format("each stop is visited once{}, on {} from the depot",
                        options_.optional.empty() ? "" : " unless it is optional",
                        last == 0 ? "a route" : fmt::format("one of {} routes", last + 1)));
  }

  void add_distance() {
    std::vector<Expr> lengths;
    for (std::size_t node = 0; node < first_end_; ++node) {
      const std::vector<Value>& row = distances_[place_of(node)];
      legs_.push_back(leg("leg", node, [&](std::size_t to) { return row[to]; }));
      lengths.push_back(handle(legs_.back()));
    }
    routes_.distance = sum(lengths);
  }

  /// The load at a node is that of the stops before it.
  void add_loads() {
    const std::vector<Value>& demands = options_.demands;
    Value all = 0;
    for (const Value demand : demands) all += demand;
    Terms before(nodes_, Term::constant(0));
    for (std::size_t node = 0; node < nodes_; ++node) {
      if (!is_stop(node) && node < first_end_) continue;
      before[node] = auxiliary("load_before", node, 0, all - demands[place_of(node)]);
    }
    Parts parts;
    for (std::size_t node = 0; node < first_end_; ++node) {
      const Value demand = demands[place_of(node)];
      const Term added = skippable_[node] ? leg("demand", node, [&](std::size_t) { return demand; })
                                          : Term::constant(demand);
      parts.push_back(at_successor(node, before, core::Relation::eq, total({before[node], added})));
      if (node < places_)
        routes_.load.push_back(if_visited(node, handle(before[node]) + demand, 0));
    }
    require(std::move(parts), "the demands add up along each route");
    if (!options_.capacities.empty()) add_capacities(before);
  }

  void add_capacities(const Terms& before) {
    const std::vector<Value>& capacities = options_.capacities;
    const Value least = *std::min_element(capacities.begin(), capacities.end());
    const Value most = *std::max_element(capacities.begin(), capacities.end());
    Parts parts;
    for (std::size_t v = 0; v < options_.vehicles; ++v) {
      const Value capacity = capacities[capacities.size() == 1 ? 0 : v];
      parts.push_back(at_most(before[end_of(v)], Term::constant(capacity)));
    }
    for (std::size_t place = 0; place < places_; ++place) {
      const Value room = std::max<Value>(most - options_.demands[place], 0);
      if (is_stop(place)) parts.push_back(at_most(before[place], Term::constant(room)));
    }
    require(std::move(parts), least == most ? fmt::format("no vehicle carries more than {}", most)
                                            : "no vehicle carries more than its capacity");
  }

  /// Returns the time from the start of service at the node until the successor is reached.
  Terms transit(std::size_t node) {
    const std::size_t place = place_of(node);
    const Value service = options_.service_times.empty() ? 0 : options_.service_times[place];
    const bool always_served = is_stop(node) && !skippable_[node];
    if (options_.travel_times.empty() && (always_served || service == 0)) {
      return {Term::constant(service), legs_[node]};
    }
    const std::vector<Value>& row =
        (options_.travel_times.empty() ? distances_ : options_.travel_times)[place];
    return {leg("transit", node, [&](std::size_t to) { return service + row[to]; })};
  }

  /// The windows are constraints and not domains, so that an explanation can name them.
  void add_times() {
    Interval all{0, kHorizon};
    for (const Interval& window : options_.windows) {
      all = {std::min(all.min, window.min), std::max(all.max, window.max)};
    }
    Terms time(nodes_);
    for (Term& cell : time) cell = data_.model.add_variable({all.min, all.max});
    declare("time", time);
    Parts parts;
    for (std::size_t node = 0; node < first_end_; ++node) {
      Terms ready = transit(node);
      ready.insert(ready.begin(), time[node]);
      parts.push_back(at_successor(node, time, core::Relation::ge, total(std::move(ready))));
    }
    require(std::move(parts), "service and travel take their time along each route");
    for (std::size_t place = 0; place < options_.windows.size(); ++place) add_window(place, time);

    const Value opening = options_.windows.empty() ? 0 : options_.windows[options_.depot].min;
    for (std::size_t place = 0; place < places_; ++place) {
      routes_.arrival.push_back(is_stop(place) ? handle(time[place]) : Expr(opening));
    }
    for (std::size_t v = 0; v < options_.vehicles; ++v) {
      routes_.start_time.push_back(handle(time[start_of(v)]));
      routes_.end_time.push_back(handle(time[end_of(v)]));
    }
  }

  void add_window(std::size_t place, const Terms& time) {
    const Interval window = options_.windows[place];
    Parts parts;
    for (std::size_t node = 0; node < nodes_; ++node) {
      if (place_of(node) != place) continue;
      parts.push_back(at_most(Term::constant(window.min), time[node]));
      parts.push_back(at_most(time[node], Term::constant(window.max)));
    }
    const std::string subject = is_stop(place) ? fmt::format("service at stop {} starts", place)
                                               : "vehicles leave the depot and are back";
    require(std::move(parts), fmt::format("{} between {} and {}", subject, window.min, window.max));
  }

  void add_drawing() {
    core::Drawing& drawing = data_.model.drawings.emplace_back();
    drawing.successors = next_;
    for (std::size_t node = 0; node < nodes_; ++node) {
      const std::pair<double, double> at = options_.coordinates[place_of(node)];
      drawing.places.push_back({at.first, at.second});
      drawing.labels.push_back(std::to_string(place_of(node)));
      if (!is_stop(node)) drawing.depots.push_back(static_cast<std::uint32_t>(node));
    }
  }

  detail::ModelData& data_;
  const Matrix& distances_;
  const RoutesOptions& options_;
  const Label& label_;
  std::string name_;
  std::size_t places_;
  std::size_t first_end_;
  std::size_t nodes_;
  std::vector<bool> skippable_;
  Terms next_;
  Terms legs_;
  Routes routes_;
};

}  // namespace

Routes Model::add_routes(const std::vector<std::vector<Value>>& distances,
                         const RoutesOptions& options, const Label& label) {
  detail::check_routes(distances, options);
  return RoutesBuilder(*this, distances, options, label).build();
}

std::vector<std::vector<std::size_t>> stops_of(const Solution& solution, const Routes& routes) {
  const auto place = [&](const Expr& expression) {
    return static_cast<std::size_t>(solution[expression]);
  };
  std::vector<std::vector<std::size_t>> all;
  for (const Expr& first : routes.first) {
    std::vector<std::size_t>& stops = all.emplace_back();

    // On a route, only the depot is its own successor.
    for (std::size_t at = place(first); place(routes.successor.at(at)) != at;
         at = place(routes.successor[at])) {
      if (stops.size() == routes.successor.size()) {
        throw std::invalid_argument("the stops form no routes in this solution");
      }
      stops.push_back(at);
    }
  }
  return all;
}

}  // namespace tauten

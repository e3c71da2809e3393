// Packing and scheduling.
#include <algorithm>
#include <utility>

#include "formats/xcsp3/forms.hpp"
#include "model/decomposition.hpp"

namespace tauten::core::xcsp3 {
namespace {

bool any_may_be_negative(const Context& in, const Terms& terms) {
  return std::any_of(terms.begin(), terms.end(), [&](Term t) { return in.may_be_negative(t); });
}

/// One condition holds for each bin in use, whatever its number.
void post_uniform_bins(Context& in, BinPacking packing, const Condition& condition) {
  constexpr Wide kFewBins = 1024;
  const IntSet reach = in.reach(packing.bins);
  const Wide bins = reach.empty() ? 0 : Wide{reach.max()} - reach.min() + 1;
  if (bins <= kFewBins + Wide{packing.bins.size()} * packing.bins.size()) {
    in.charge(bins, sizeof(Condition) + condition.set.ranges().size_bytes());
    packing.first_index = reach.empty() ? 0 : reach.min();
    packing.loads.assign(static_cast<std::size_t>(bins), condition);
    packing.used_only = true;
    return in.post(std::move(packing));
  }
  // Too many bins to list: each item tests the load of its own.
  for (const Term own : packing.bins) {
    in.charge(1, packing.sizes.size() * sizeof(Int) + condition.set.ranges().size_bytes());
    Linear load{packing.sizes, in.copy(packing.bins), condition};
    for (Term& other : load.terms) other = in.make(Op::eq, {own, other});
    in.post(std::move(load));
  }
}

/// A task of negative height gives room back, which makes the resource a reservoir.
void post_resource(Context& in, Cumulative tasks) {
  if (!any_may_be_negative(in, tasks.demands)) return in.post(std::move(tasks));
  const Condition& condition = tasks.condition;
  if (condition.relation > Relation::le) {
    for (const Term rule : load_rules(in, tasks)) in.require(rule);
    return;
  }
  Reservoir level{.most = condition.operand};
  if (condition.relation == Relation::lt) {
    level.most = in.make(Op::sub, {level.most, in.constant(1)});
  }
  in.charge(4 * tasks.starts.size(), sizeof(Term));
  for (std::size_t i = 0; i < tasks.starts.size(); ++i) {
    const Term height = tasks.demands[i];
    level.times.push_back(tasks.starts[i]);
    level.changes.push_back(height);
    level.times.push_back(in.make(Op::add, {tasks.starts[i], tasks.durations[i]}));
    level.changes.push_back(height.is_constant() ? in.constant(-height.value())
                                                 : in.make(Op::neg, {height}));
  }
  in.post(std::move(level));
}

/// Each machine is a resource, on which a task takes no time unless it runs there.
void post_machines(Context& in, const Cumulative& tasks, const Terms& machines,
                   const XmlElement& part) {
  const std::vector<Condition> conditions = in.conditions(part);
  const Int first = in.first_index(part, conditions.size());
  const IntSet numbers(first, first + std::ssize(conditions) - 1);
  std::vector<IntSet> reaches;
  for (const Term& machine : machines) {
    const IntSet& reach = reaches.emplace_back(in.reach({&machine, 1}));
    if (reach.intersection(numbers) != reach) in.require(in.member(machine, numbers));
  }
  Int number = first;
  for (const Condition& condition : conditions) {
    in.charge(3 * machines.size(), sizeof(Term));
    Cumulative own{.condition = condition};
    for (std::size_t i = 0; i < machines.size(); ++i) {
      if (!reaches[i].contains(number)) continue;
      Term duration = tasks.durations[i];
      if (reaches[i].size() > 1) {
        const Term here = in.make(Op::eq, {machines[i], in.constant(number)});
        duration = in.make(Op::mul, {here, duration});
      }
      own.starts.push_back(tasks.starts[i]);
      own.durations.push_back(duration);
      own.demands.push_back(tasks.demands[i]);
    }
    post_resource(in, std::move(own));
    ++number;
  }
}

}  // namespace

void read_no_overlap(Context& in, const XmlElement& element) {
  const XmlElement& origins = in.child(element, "origins");
  const XmlElement& lengths = in.child(element, "lengths");
  NoOverlap boxes;
  boxes.zero_ignored = in.flag(element, "zeroIgnored", true);
  if (in.scan(origins).peek() == '(' || in.scan(lengths).peek() == '(') {
    Matrix corners = in.matrix(origins);
    Matrix sides = in.matrix(lengths);
    in.expect_size(lengths, sides.rows, corners.rows);
    if (sides.columns != corners.columns) in.fail("origins and lengths differ in dimensions");
    boxes.dimensions = corners.columns;
    boxes.origins = std::move(corners.cells);
    boxes.lengths = std::move(sides.cells);
  } else {
    boxes.origins = in.terms(origins);
    boxes.lengths = in.terms(lengths, boxes.origins.size());
  }
  if (!any_may_be_negative(in, boxes.lengths)) return in.post(std::move(boxes));
  for (const Term rule : separations(in, boxes)) in.require(rule);
}

void read_cumulative(Context& in, const XmlElement& element) {
  Cumulative tasks;
  tasks.starts = in.terms(in.child(element, "origins"));
  const std::size_t count = tasks.starts.size();
  tasks.durations = in.terms(in.child(element, "lengths"), count);
  tasks.demands = in.terms(in.child(element, "heights"), count);
  const XmlElement* machines = element.child("machines");
  if (machines == nullptr) tasks.condition = in.condition(in.child(element, "condition"));
  if (const XmlElement* part = element.child("ends")) {
    const Terms ends = in.terms(*part, count);
    for (std::size_t i = 0; i < count; ++i) {
      const Term end = in.make(Op::add, {tasks.starts[i], tasks.durations[i]});
      in.require(in.make(Op::eq, {end, ends[i]}));
    }
  }
  // A task of negative length covers no time.
  for (Term& duration : tasks.durations) {
    if (in.may_be_negative(duration)) duration = in.make(Op::max, {duration, in.constant(0)});
  }
  if (machines == nullptr) return post_resource(in, std::move(tasks));
  post_machines(in, tasks, in.terms(*machines, count), in.child(element, "conditions"));
}

void read_bin_packing(Context& in, const XmlElement& element) {
  BinPacking packing;
  packing.bins = in.terms(in.child(element, "list"));
  packing.sizes = in.integers(in.child(element, "sizes"), packing.bins.size());
  if (std::any_of(packing.sizes.begin(), packing.sizes.end(), [](Int size) { return size < 0; })) {
    in.refuse("<binPacking> with negative sizes is not supported");
  }
  for (const std::string_view tag : {"limits", "loads", "conditions"}) {
    const XmlElement* part = element.child(tag);
    if (part == nullptr) continue;
    packing.loads = tag == "conditions"
                        ? in.conditions(*part)
                        : in.targets(*part, tag == "limits" ? Relation::le : Relation::eq);
    packing.first_index = in.first_index(*part, packing.loads.size());
    return in.post(std::move(packing));
  }
  post_uniform_bins(in, std::move(packing), in.condition(in.child(element, "condition")));
}

}  // namespace tauten::core::xcsp3

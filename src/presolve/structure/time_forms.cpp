#include "presolve/structure/time_forms.hpp"

#include <algorithm>
#include <map>

#include "model/scope.hpp"
#include "presolve/structure/evaluation.hpp"

namespace tauten::core::structure {
namespace {

constexpr Wide kMostOptions = 256;

/// Returns the comparison that has points, if there is just one.
const Comparison* timed_part(const Disjunction& disjunction) {
  const Comparison* found = nullptr;
  for (const Comparison& each : disjunction) {
    if (each.sum.selection != nullptr) return nullptr;
    if (!each.sum.points.empty() && std::exchange(found, &each) != nullptr) return nullptr;
  }
  return found;
}

/// Visits the terms that the constraint selects by, or tests for equality under a Boolean.
template <class Visit>
void for_each_selector(const Constraint& constraint, const Visit& visit) {
  if (const auto* element = std::get_if<Element>(&constraint.body)) {
    for (const Element::Axis& axis : element->axes) visit(axis.index);
  } else if (const auto* table = std::get_if<Table>(&constraint.body)) {
    visit(table->scope[0]);
  } else if (const auto* row = std::get_if<Linear>(&constraint.body)) {
    const Relation relation = row->condition.relation;
    const bool tests =
        constraint.reified || (relation == Relation::ne && !constraint.guard.is_none());
    if (tests && row->terms.size() <= 2 && relation >= Relation::eq)
      std::for_each(row->terms.begin(), row->terms.end(), visit);
  }
}

}  // namespace

std::vector<ResourceEntry> resource_entries(const Constraint& constraint) {
  std::vector<ResourceEntry> entries;
  const Term one = Term::constant(1);
  if (!constraint.guard.is_none()) return entries;
  if (const auto* machine = std::get_if<NoOverlap>(&constraint.body)) {
    for (std::size_t i = 0; i < machine->origins.size() && machine->dimensions == 1; ++i)
      entries.push_back({machine->origins[i], machine->lengths[i], one});
  } else if (const auto* shared = std::get_if<Cumulative>(&constraint.body)) {
    for (std::size_t i = 0; i < shared->starts.size() && shared->condition.relation <= Relation::le;
         ++i)
      entries.push_back({shared->starts[i], shared->durations[i], shared->demands[i]});
  } else if (const auto* stock = std::get_if<Reservoir>(&constraint.body)) {
    for (std::size_t i = 0; i < stock->times.size(); ++i)
      entries.push_back({stock->times[i], one, stock->changes[i]});
  }
  return entries;
}

/// Under these options of one choice, the first point is the second plus a gap.
struct TimeForms::Equations {
  ChoiceId choice = kNone;
  std::map<Option, Int> gaps;
  bool exact = true;
};

TimeForms::TimeForms(const Model& model, const Scopes& scopes, const std::vector<bool>& defined)
    : choices(model, scopes),
      reader(model, scopes, choices),
      model_(model),
      scopes_(scopes),
      defined_(defined) {
  for (const Constraint& constraint : model.constraints) {
    const std::vector<ResourceEntry> own = resource_entries(constraint);
    entries_.insert(entries_.end(), own.begin(), own.end());
  }
  entries_of_ = Buckets<std::uint32_t>(model.variables.size(), [&](const auto& put) {
    for (std::uint32_t e = 0; e < entries_.size(); ++e) {
      if (const auto view = view_of(model, entries_[e].origin)) put(view->variable, e);
    }
  });
  find_groups();
  read_pinned_values();
  find_selectors();
  for (const ResourceEntry& entry : entries_) {
    guess_sizes(entry.length, true);
    guess_sizes(entry.demand, true);
  }
  read_rules();
  constexpr int kMostRounds = 5;
  for (int round = 0; round < kMostRounds && define_points();) ++round;
}

void TimeForms::find_groups() {
  const auto is_decision = [&](VarId v) { return !defined_[v]; };
  // An arc excludes the absence of its tasks, but is no mode of theirs.
  std::vector<bool> is_arc(model_.variables.size());
  for (std::size_t c = 0; c < model_.constraints.size(); ++c) {
    if (!std::holds_alternative<ArcCircuit>(model_.constraints[c].body)) continue;
    for (const VarId v : scopes_.variables_of(c)) is_arc[v] = true;
  }
  for (const ResourceEntry& entry : entries_) {
    for (const Term size : {entry.length, entry.demand}) {
      for (const VarId v : scope_of(model_, size)) is_arc[v] = false;
    }
  }
  for (const bool exactly_one : {true, false}) {
    for (std::size_t c = 0; c < model_.constraints.size(); ++c) {
      const std::span<const VarId> scope = scopes_.variables_of(c);
      if (!exactly_one &&
          std::any_of(scope.begin(), scope.end(), [&](VarId v) { return is_arc[v]; }))
        continue;
      // A row may well define the presence of a task from those of its modes.
      if (std::count_if(scope.begin(), scope.end(), is_decision) + 1 >= std::ssize(scope))
        choices.add_group(model_.constraints[c], exactly_one);
    }
  }
}

void TimeForms::find_selectors() {
  std::vector<bool> is_time(model_.variables.size());
  for (std::size_t c = 0; c < model_.constraints.size(); ++c) {
    const std::span<const VarId> scope = scopes_.variables_of(c);
    const auto is_origin = [&](VarId v) { return !entries_of_[v].empty(); };
    if (!std::holds_alternative<Linear>(model_.constraints[c].body) || scope.size() != 2) continue;
    if (is_origin(scope[0]) || is_origin(scope[1])) is_time[scope[0]] = is_time[scope[1]] = true;
  }
  const auto offer = [&](Term term) {
    const std::optional<View> view = view_of(model_, term);
    if (!view) return;
    const VarId v = view->variable;
    const IntSet& domain = model_.variables[v].domain;
    if (choices.of(v) == nullptr && !defined_[v] && entries_of_[v].empty() &&
        domain.size() <= (is_time[v] ? 2 : kMostOptions)) {
      choices.add_variable(v);
    }
  };
  const auto offer_selectors = [&](bool of_rows) {
    for (const Constraint& constraint : model_.constraints) {
      if (std::holds_alternative<Linear>(constraint.body) == of_rows)
        for_each_selector(constraint, offer);
    }
  };
  offer_selectors(false);
  for (VarId v = 0; v < model_.variables.size(); ++v) {
    if (model_.variables[v].domain.size() == 2) offer(Term::variable(v));
  }
  // A duration that implications set is compared with constants too, but is no choice of its own.
  read_pinned_values();
  const ChoiceId earlier = choices.size();
  offer_selectors(true);
  for (std::uint32_t k = 0; k < model_.expressions.size(); ++k) {
    const Op op = model_.expressions.op(Term::node(k));
    const std::span<const Term> sides = model_.expressions.operands(Term::node(k));
    const auto is_plain = [](Term side) { return !side.is_node(); };
    // An equation on two variables that is no longer in use may have tied two times together.
    if ((op == Op::ne || (op == Op::eq && sides.back().is_constant())) &&
        std::all_of(sides.begin(), sides.end(), is_plain)) {
      std::for_each(sides.begin(), sides.end(), offer);
    }
  }
  if (choices.size() != earlier) read_pinned_values();
}

// A duration is often set by one implication for each mode.
void TimeForms::read_pinned_values() {
  if (choices.size() == 0) return;
  ComparisonReader own(model_, scopes_, choices);
  std::map<std::pair<VarId, ChoiceId>, std::map<Option, Int>> pinned;
  for (std::size_t c = 0; c < model_.constraints.size(); ++c) {
    if (scopes_.variables_of(c).size() != 2 || choices.absorbing(c) != kNone) continue;
    const std::optional<Disjunction> rule = own.disjunction_of(model_.constraints[c]);
    const Comparison* equation = rule ? timed_part(*rule) : nullptr;
    if (equation == nullptr || equation->sum.points.size() != 1) continue;
    const std::pair<PointId, Int> point = equation->sum.points[0];
    if (magnitude(point.second) != 1 || point.first >= model_.variables.size()) continue;
    own.for_each_open_case(*rule, [&](const Cases& cases) {
      if (cases.choices[0] == kNone || cases.choices[1] != kNone) return false;
      const IntSet values = equation->allowed
                                .mapped(static_cast<int>(point.second),
                                        -point.second * Wide{cases.offset_of(equation->sum)})
                                .intersection(model_.variables[point.first].domain);
      if (values.size() == 1)
        pinned[{point.first, cases.choices[0]}][cases.options[0]] = values.min();
      return true;
    });
  }
  for (const auto& [key, values] : pinned) {
    const auto [variable, choice] = key;
    if (choices.of(variable) != nullptr || !entries_of_[variable].empty() ||
        values.size() < std::max<std::size_t>(2, choices[choice].size() - 1)) {
      continue;
    }
    // A Boolean that only needs one option, as an arc needs its tasks present, is still a choice.
    const IntSet& domain = model_.variables[variable].domain;
    const auto is_least = [&](const auto& entry) { return entry.second == domain.min(); };
    if (domain.size() == 2 && std::all_of(values.begin(), values.end(), is_least)) continue;
    choices.tabulate(variable, {choice, domain.min(), {values.begin(), values.end()}, false});
  }
}

// A duration or a demand that is free to choose is taken to be as small as it may be.
void TimeForms::guess_sizes(Term size, bool look_through) {
  if (size.is_constant() || choices.of(size) != nullptr) return;
  for (const VarId v : scope_of(model_, size)) {
    for (const std::uint32_t c : scopes_.constraints_of(v)) {
      const Constraint& definition = model_.constraints[c];
      if (!look_through || !defined_[v] || choices.of(v) != nullptr ||
          !std::holds_alternative<Intension>(definition.body) || !defines(model_, definition, v)) {
        continue;
      }
      for (const VarId operand : scopes_.variables_of(c)) {
        if (operand != v) guess_sizes(Term::variable(operand), false);
      }
    }
    if (choices.of(v) == nullptr && !defined_[v] && entries_of_[v].empty())
      choices.tabulate(v, {.usual = model_.variables[v].domain.min(), .exact = false});
  }
}

void TimeForms::read_rules() {
  for (std::uint32_t c = 0; c < model_.constraints.size(); ++c) {
    if (choices.absorbing(c) != kNone) continue;
    if (std::optional<Disjunction> rule = reader.disjunction_of(model_.constraints[c]))
      rules.push_back({std::move(*rule), {c}});
  }
}

bool TimeForms::matters_only_in(PointId point, const Equations& equations) {
  const auto is_idle_elsewhere = [&](Term size) {
    const ByOption* values = choices.of(size);
    for (Option option = 0; option < choices[equations.choice].size(); ++option) {
      if (values == nullptr || values->choice != equations.choice) return false;
      if (values->at(option) != 0 && !equations.gaps.contains(option)) return false;
    }
    return true;
  };
  const std::span<const std::uint32_t> entries = entries_of_[point];
  return std::all_of(entries.begin(), entries.end(), [&](std::uint32_t e) {
    return is_idle_elsewhere(entries_[e].length) || is_idle_elsewhere(entries_[e].demand);
  });
}

// An end is its start plus a duration. The start of a mode is that of its task, if it is chosen.
bool TimeForms::define_points() {
  std::map<std::tuple<PointId, PointId, ChoiceId>, Equations> groups;
  for (const Rule& rule : rules) {
    const Comparison* equation = timed_part(rule.disjunction);
    if (equation == nullptr || equation->allowed.size() != 1 || !equation->sum.is_difference())
      continue;
    scopes_.poll();
    const Sum& sum = equation->sum;
    bool exact = true;
    for (const Comparison& each : rule.disjunction) {
      for (const auto& part : each.sum.tables) exact = exact && part.first->exact;
    }
    reader.for_each_open_case(rule.disjunction, [&](const Cases& cases) {
      const Wide gap =
          sum.points[0].second * (Wide{equation->allowed.min()} - cases.offset_of(sum));
      if (cases.choices[1] != kNone || magnitude(gap) > kLargestNumber) return false;
      Equations& group = groups[{sum.points[0].first, sum.points[1].first, cases.choices[0]}];
      group.choice = cases.choices[0];
      group.gaps[cases.options[0]] = static_cast<Int>(gap);
      group.exact = group.exact && exact;
      return true;
    });
  }
  std::multimap<PointId, const Equations*> partial;
  const auto is_total = [&](const Equations& group) {
    return group.choice == kNone || group.gaps.size() == choices[group.choice].size();
  };
  for (const auto& [key, group] : groups) {
    if (is_total(group)) continue;
    partial.emplace(std::get<0>(key), &group);
    partial.emplace(std::get<1>(key), &group);
  }
  std::vector<bool> is_paired(reader.point_count());
  for (const Rule& rule : rules) {
    for (const Comparison& each : rule.disjunction) {
      if (rule.disjunction.size() == 1 || !each.sum.is_difference() || each.allowed.size() == 1)
        continue;
      for (const auto& [point, weight] : each.sum.points) is_paired[point] = true;
    }
  }
  bool changed = false;
  for (const auto& entry : groups) {
    const auto [first, second, choice] = entry.first;
    const Equations& group = entry.second;
    if (reader.is_defined(first) || reader.is_defined(second)) continue;
    const auto lies_within = [&](const auto& other) {
      return other.second->choice == group.choice &&
             std::includes(group.gaps.begin(), group.gaps.end(), other.second->gaps.begin(),
                           other.second->gaps.end(), group.gaps.value_comp());
    };
    // A start stays if the other point can go, and otherwise the earlier one stays.
    const auto rank = [&](PointId point, bool is_later) {
      if (point >= model_.variables.size()) return 0;
      const auto others = partial.equal_range(point);
      if (!is_total(group) && !(std::all_of(others.first, others.second, lies_within) &&
                                matters_only_in(point, group))) {
        return 0;
      }
      return (!entries_of_[point].empty() ? 1 : is_paired[point] ? 3 : 5) + (is_later ? 1 : 0);
    };
    const Int some_gap = group.gaps.begin()->second;
    const int ranks[] = {rank(first, some_gap > 0), rank(second, some_gap <= 0)};
    if (std::max(ranks[0], ranks[1]) == 0) continue;
    const bool goes_first = ranks[0] > ranks[1];
    Sum sum{{{goes_first ? second : first, 1}}};
    ByOption gaps{choice, choice == kNone ? some_gap : kVoid, {}, group.exact};
    if (choice != kNone) gaps.others.assign(group.gaps.begin(), group.gaps.end());
    sum.tables.emplace_back(choices.keep(std::move(gaps)), goes_first ? 1 : -1);
    const PointId gone = goes_first ? first : second;
    reader.define(gone, std::move(sum));
    rules.push_back({{{Sum{{{gone, 1}}}, model_.variables[gone].domain}}});
    changed = true;
  }
  if (changed) std::erase_if(rules, [&](Rule& rule) { return !reader.simplify(rule.disjunction); });
  return changed;
}

// Returns nothing if the disjunction surely holds under the option.
std::optional<Disjunction> TimeForms::restricted(Disjunction disjunction, ChoiceId choice,
                                                 Option option) const {
  Disjunction rest;
  for (Comparison& each : disjunction) {
    Sum& sum = each.sum;
    for (const auto& [table, weight] : sum.tables) {
      if (table->choice != choice) continue;
      if (table->at(option) == kVoid) return std::nullopt;
      sum.constant += weight * table->at(option);
    }
    std::erase_if(sum.tables, [&](const auto& part) { return part.first->choice == choice; });
    const bool is_constant = sum.points.empty() && sum.tables.empty() && sum.selection == nullptr;
    if (is_constant && each.allowed.contains(sum.constant)) return std::nullopt;
    if (!is_constant) rest.push_back(std::move(each));
  }
  if (reader.for_each_open_case(rest, [](const Cases&) { return false; })) return std::nullopt;
  return rest;
}

// The first rule becomes the resolvent, and the second is left empty.
void TimeForms::resolve(Rule& first, Rule& second, ChoiceId choice) {
  Disjunction resolvent;
  for (const Option option : {0, 1}) {
    const std::optional<Disjunction> one = restricted(first.disjunction, choice, option);
    const std::optional<Disjunction> other = restricted(second.disjunction, choice, option);
    if (one.has_value() == other.has_value()) return;
    for (const Comparison& each : one ? *one : *other) resolvent.push_back(each);
  }
  const auto is_order = [](const Comparison& each) { return each.sum.is_difference(); };
  if (std::none_of(resolvent.begin(), resolvent.end(), is_order)) return;
  first.disjunction = std::move(resolvent);
  first.constraints.insert(first.constraints.end(), second.constraints.begin(),
                           second.constraints.end());
  second = {};
}

// Set-up times are often written with a circuit, each arc of which implies a precedence.
void TimeForms::pair_arcs(const ArcCircuit& circuit, const Buckets<std::uint32_t>& rules_of) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, Rule> implied;
  std::vector<std::optional<Sum>> absent(circuit.nodes, Sum{});
  for (std::size_t k = 0; k < circuit.arcs.size(); ++k) {
    const auto [tail, head] = circuit.arcs[k];
    const ByOption* taken = choices.of(circuit.literals[k]);
    if (tail == head) absent[tail] = reader.sum_of(circuit.literals[k]);
    if (tail == head || taken == nullptr || taken->choice == kNone) continue;
    for (const std::uint32_t r : rules_of[taken->choice]) {
      // The engine sets the arcs, so a rule on one holds for the schedule whatever it says.
      const Rule rule{std::exchange(rules[r].disjunction, {{{}, {0, 0}}})};
      const auto rest = restricted(rule.disjunction, taken->choice, taken->at(1) == 1 ? 1 : 0);
      if (rest && rest->size() == 1 && rest->front().sum.is_difference())
        implied[{tail, head}] = {*rest, {}, true};
    }
  }
  for (const auto& [arc, forward] : implied) {
    const auto backward = implied.find({arc.second, arc.first});
    if ((arc.first > arc.second && backward != implied.end()) || !absent[arc.first] ||
        !absent[arc.second])
      continue;
    // If presolve has ruled out the other order, any gap will do for that.
    Comparison other = (backward != implied.end() ? backward->second : forward).disjunction[0];
    if (backward == implied.end())
      std::swap(other.sum.points[0].second, other.sum.points[1].second);
    Rule& rule = rules.emplace_back(forward);
    rule.disjunction.insert(rule.disjunction.end(),
                            {other, {*absent[arc.first], {1, 1}}, {*absent[arc.second], {1, 1}}});
  }
}

void TimeForms::eliminate_order_literals() {
  const Buckets<std::uint32_t> rules_of(choices.size(), [&](const auto& put) {
    std::vector<std::uint32_t> last(choices.size(), kNone);
    for (std::uint32_t r = 0; r < rules.size(); ++r) {
      for (const Comparison& each : rules[r].disjunction) {
        for (const auto& part : each.sum.tables) {
          const ChoiceId choice = part.first->choice;
          if (choice != kNone && std::exchange(last[choice], r) != r) put(choice, r);
        }
      }
    }
  });
  std::vector<std::uint32_t> moved_to(rules.size(), kNone);
  const auto now_at = [&](std::uint32_t r) {
    while (moved_to[r] != kNone) r = moved_to[r];
    return r;
  };
  for (ChoiceId choice = 0; choice < choices.size(); ++choice) {
    const std::vector<Fact>& options = choices[choice].options;
    if (options.size() != 2 || options[0].variable != options[1].variable ||
        rules_of[choice].size() != 2 || scopes_.constraints_of(options[0].variable).size() != 2) {
      continue;
    }
    scopes_.poll();
    const std::uint32_t first = now_at(rules_of[choice][0]);
    const std::uint32_t second = now_at(rules_of[choice][1]);
    if (first == second) continue;
    resolve(rules[first], rules[second], choice);
    if (rules[second].disjunction.empty()) moved_to[second] = first;
  }
  for (const Constraint& constraint : model_.constraints) {
    if (const auto* circuit = std::get_if<ArcCircuit>(&constraint.body))
      pair_arcs(*circuit, rules_of);
  }
  std::erase_if(rules, [](const Rule& rule) { return rule.disjunction.empty(); });
}

}  // namespace tauten::core::structure

#include "presolve/structure/choices.hpp"

#include <algorithm>

#include "model/scope.hpp"
#include "presolve/rows.hpp"
#include "presolve/structure/evaluation.hpp"

namespace tauten::core::structure {
namespace {

/// Makes a value that most options have the usual one. All options must be listed.
void compress(ByOption& values) {
  std::size_t lead = 0;
  for (const auto& [option, value] : values.others) {
    if (lead == 0) values.usual = value;
    lead = value == values.usual ? lead + 1 : lead - 1;
  }
  std::erase_if(values.others, [&](const auto& entry) { return entry.second == values.usual; });
}

}  // namespace

Int ByOption::at(Option option) const {
  if (option < others.size() && others[option].first == option) return others[option].second;
  const auto entry = std::partition_point(others.begin(), others.end(),
                                          [&](const auto& each) { return each.first < option; });
  return entry != others.end() && entry->first == option ? entry->second : usual;
}

Choices::Choices(const Model& model, const Scopes& scopes)
    : model_(model),
      scopes_(scopes),
      variables_(model.variables.size()),
      absorbing_(model.constraints.size(), kNone),
      values_(least_values(model)),
      steps_left_(4'000'000 + 50 * scopes.size()) {
  for (VarId v = 0; v < variables_.size(); ++v) {
    if (is_fixed(model, v)) variables_[v] = keep({.usual = values_[v]});
  }
  for (std::size_t c = 0; c < model.constraints.size(); ++c)
    unknowns_.push_back(static_cast<std::uint32_t>(scopes.variables_of(c).size()));
}

ChoiceId Choices::add_variable(VarId variable) {
  const ChoiceId id = size();
  Choice& choice = choices_.emplace_back();
  ByOption own{id};
  for (const Int value : model_.variables[variable].domain.values()) {
    own.others.emplace_back(choice.size(), value);
    choice.options.push_back({variable, Relation::eq, value});
  }
  choice.forbidden.resize(choice.size());
  steps_left_ += 20 * std::size_t{choice.size()};
  tabulate(variable, std::move(own));
  return id;
}

void Choices::add_group(const Constraint& constraint, bool exactly_one) {
  constexpr std::size_t kLargest = 256;
  const auto* row = std::get_if<Linear>(&constraint.body);
  if (row == nullptr || !constraint.guard.is_none() || row->terms.size() > kLargest ||
      row->condition.relation != (exactly_one ? Relation::eq : Relation::le) ||
      !row->condition.operand.is_constant()) {
    return;
  }
  const Int sign = sign_of_counted_literals(*row);
  if (sign == 0 || (sign < 0 && !exactly_one)) return;
  Choice choice;
  for (std::size_t i = 0; i < row->terms.size(); ++i) {
    const Term term = row->terms[i];
    if (!term.is_variable() || model_.variables[term.id()].domain != IntSet(0, 1)) return;
    if (of(term.id()) == nullptr)
      choice.options.push_back({term.id(), Relation::eq, row->coefficients[i] == sign ? 1 : 0});
  }
  const Option literals = choice.size();
  if (literals < 2 || literals + 1 < row->terms.size()) return;
  if (!exactly_one || literals < row->terms.size()) choice.options.push_back({kNone});
  choice.forbidden.resize(choice.size());
  choices_.push_back(std::move(choice));
  for (Option option = 0; option < literals; ++option) {
    const Fact fact = choices_.back().options[option];
    note(fact.variable, {size() - 1, 1 - fact.value, {{option, fact.value}}});
  }
  follow_definitions();
}

void Choices::tabulate(VarId variable, ByOption values) {
  note(variable, std::move(values));
  follow_definitions();
}

void Choices::note(VarId variable, ByOption values) {
  assert(variables_[variable] == nullptr);
  variables_[variable] = keep(std::move(values));
  for (const std::uint32_t c : scopes_.constraints_of(variable)) {
    if (--unknowns_[c] <= 1 || std::holds_alternative<Table>(model_.constraints[c].body))
      waiting_.push_back(c);
  }
}

void Choices::follow_definitions() {
  while (!waiting_.empty()) {
    scopes_.poll();
    const std::uint32_t c = waiting_.back();
    waiting_.pop_back();
    if (absorbing_[c] == kNone) examine(c);
  }
}

template <class Value>
std::optional<ByOption> Choices::evaluated(std::span<const VarId> variables, VarId left_out,
                                           const Value& value) {
  ByOption result;
  std::vector<Option> listed;
  for (const VarId v : variables) {
    if (v == left_out) continue;
    const ByOption* own = of(v);
    if (own == nullptr) return std::nullopt;
    if (own->choice != kNone && std::exchange(result.choice, own->choice) != own->choice &&
        !listed.empty()) {
      return std::nullopt;
    }
    result.exact = result.exact && own->exact;
    if (own->choice != kNone) listed.push_back(0);
    for (const auto& entry : own->others) listed.push_back(entry.first);
  }
  std::sort(listed.begin(), listed.end());
  listed.erase(std::unique(listed.begin(), listed.end()), listed.end());
  const std::size_t steps = (listed.size() + 1) * variables.size();
  if (steps > steps_left_) return std::nullopt;
  steps_left_ -= steps;
  const auto value_at = [&](Option option) {
    for (const VarId v : variables) {
      if (v != left_out) values_[v] = of(v)->at(option);
    }
    return value().value_or(kVoid);
  };
  const bool lists_all = result.choice != kNone && listed.size() == choices_[result.choice].size();
  if (!lists_all) result.usual = value_at(kNone);
  for (const Option option : listed) {
    const Int own = value_at(option);
    if (lists_all || own != result.usual) result.others.emplace_back(option, own);
  }
  if (lists_all) compress(result);
  return result;
}

void Choices::forbid_void(ByOption& values, Int instead) {
  if (values.choice != kNone && values.exact) {
    Choice& choice = choices_[values.choice];
    for (const auto& [option, value] : values.others) {
      if (value == kVoid) choice.forbidden[option] = true;
    }
    for (Option option = 0; option < choice.size() && values.usual == kVoid; ++option) {
      if (values.at(option) == kVoid) choice.forbidden[option] = true;
    }
  }
  if (values.usual == kVoid) values.usual = instead;
  for (auto& entry : values.others) entry.second = entry.second == kVoid ? instead : entry.second;
}

// A model may have a Boolean for each option, and these must not cost a pass over all options.
std::optional<ByOption> Choices::indicator(VarId root, Int value, Int if_equal) const {
  if (of(root) == nullptr || of(root)->choice == kNone) return std::nullopt;
  const std::vector<Fact>& options = choices_[of(root)->choice].options;
  if (options.front().variable != root || options.back().variable != root) return std::nullopt;
  const auto own = std::partition_point(options.begin(), options.end(),
                                        [&](const Fact& fact) { return fact.value < value; });
  ByOption result{of(root)->choice, 1 - if_equal};
  if (own != options.end() && own->value == value)
    result.others.emplace_back(own - options.begin(), if_equal);
  return result;
}

std::optional<ByOption> Choices::indicator(const Constraint& reified, VarId guard) const {
  const auto* row = std::get_if<Linear>(&reified.body);
  if (row == nullptr || row->terms.size() != 1 || !row->terms[0].is_variable() ||
      row->coefficients[0] != 1 || !row->condition.operand.is_constant() ||
      model_.variables[guard].domain != IntSet(0, 1)) {
    return std::nullopt;
  }
  const Relation relation = row->condition.relation;
  if (relation != Relation::eq && relation != Relation::ne) return std::nullopt;
  const Wide if_equal =
      view_of(model_, reified.guard)->variable_at(relation == Relation::eq ? 1 : 0);
  return indicator(row->terms[0].id(), row->condition.operand.value(), static_cast<Int>(if_equal));
}

void Choices::examine(std::uint32_t c) {
  const Constraint& constraint = model_.constraints[c];
  if (std::holds_alternative<Custom>(constraint.body)) return;
  const std::span<const VarId> scope = scopes_.variables_of(c);
  std::optional<ByOption> values;
  if (unknowns_[c] == 0) {
    values = evaluated(scope, kNone, [&] {
      return violation_of(model_, constraint, values_) == 0 ? std::optional<Int>(0) : std::nullopt;
    });
    if (!values) return;
    forbid_void(*values, 0);
    absorbing_[c] = values->choice;
    return;
  }
  if (const auto* table = std::get_if<Table>(&constraint.body)) {
    if (constraint.guard.is_none() && table->supports) read_columns(*table);
    return;
  }
  const VarId unknown =
      *std::find_if(scope.begin(), scope.end(), [&](VarId v) { return of(v) == nullptr; });
  if (!defines(model_, constraint, unknown)) return;
  const IntSet& domain = model_.variables[unknown].domain;
  if (constraint.reified) values = indicator(constraint, unknown);
  if (!values) {
    values = evaluated(scope, unknown, [&] {
      const std::optional<Int> value = defined_value(model_, constraint, unknown, values_);
      return value && domain.contains(*value) ? value : std::nullopt;
    });
  }
  if (!values) return;
  // In so wide a domain, kVoid could be a true value.
  values->exact = values->exact && !domain.contains(kVoid);
  forbid_void(*values, domain.min());
  absorbing_[c] = values->choice;
  note(unknown, std::move(*values));
}

// A table of modes gives each option one row, which has its duration and its demands.
void Choices::read_columns(const Table& table) {
  const std::vector<Int>& cells = table.tuples->cells;
  const auto key = std::find_if(table.scope.begin(), table.scope.end(), [&](Term term) {
    return term.is_variable() && of(term.id()) != nullptr && of(term.id())->choice != kNone;
  });
  if (key == table.scope.end()) return;
  const ByOption& keys = *of(key->id());
  const Option options = choices_[keys.choice].size();
  if (table.tuples->rows() > 2 * std::size_t{options} || options * cells.size() > steps_left_)
    return;
  steps_left_ -= options * cells.size();
  const auto key_column = static_cast<std::size_t>(key - table.scope.begin());
  for (std::size_t column = 0; column < table.scope.size(); ++column) {
    const Term term = table.scope[column];
    if (!term.is_variable() || of(term.id()) != nullptr) continue;
    const IntSet& domain = model_.variables[term.id()].domain;
    ByOption values{keys.choice, domain.min(), {}, keys.exact};
    for (Option option = 0; option < options; ++option) {
      for (std::size_t row = 0; row < cells.size(); row += table.scope.size()) {
        const Int cell = cells[row + key_column];
        if (cell != keys.at(option) && cell != Tuples::kAny) continue;
        const Int value = cells[row + column];
        const bool is_first = values.others.empty() || values.others.back().first != option;
        values.exact = values.exact && is_first && value != Tuples::kAny;
        if (is_first && domain.contains(value)) values.others.emplace_back(option, value);
      }
    }
    note(term.id(), std::move(values));
  }
}

const ByOption* Choices::of(Term term) {
  if (term.is_variable()) return of(term.id());
  if (term.is_constant()) return keep({.usual = term.value()});
  if (const auto known = nodes_.find(term.id()); known != nodes_.end()) return known->second;
  std::optional<ByOption> values;
  const std::optional<Fact> fact = as_fact(model_, term);
  const Op op = model_.expressions.op(term);
  if (fact && (op == Op::eq || op == Op::ne) && fact->relation >= Relation::eq)
    values = indicator(fact->variable, fact->value, fact->relation == Relation::eq ? 1 : 0);
  if (!values) {
    values =
        evaluated(scope_of(model_, term), kNone, [&] { return value_of(model_, term, values_); });
  }
  const auto is_void = [](const auto& entry) { return entry.second == kVoid; };
  if (!values || values->usual == kVoid ||
      std::any_of(values->others.begin(), values->others.end(), is_void)) {
    return nullptr;
  }
  return nodes_[term.id()] = keep(std::move(*values));
}

}  // namespace tauten::core::structure

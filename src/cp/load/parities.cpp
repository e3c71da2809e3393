#include "cp/load/parities.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "cp/propagators/boolean/parity_system.hpp"
#include "util/graph/disjoint_sets.hpp"

namespace tauten::core {
namespace {

// Returns a literal that is true if x is odd, where its domain makes that simple.
std::optional<Lit> odd_literal(Engine& engine, IntVar x) {
  const bool least_is_odd = x.min() % 2 != 0;
  if (x.max() == x.min() + 1) return engine.literal(least_is_odd ? x <= x.min() : x > x.min());
  if (x.contains(x.min() + 1)) return std::nullopt;
  const IntSet values = x.to_set();
  for (const Range& range : values.ranges()) {
    if (range.min != range.max || (range.min % 2 != 0) != least_is_odd) return std::nullopt;
  }
  return Lit::constant(least_is_odd);
}

// Reads the equations modulo 2, where the parity of each term is a literal.
void add_xors_of_equations(Engine& engine, Parities& parities) {
  std::unordered_map<std::uint32_t, Lit> odd_domains;
  for (const auto& [x, remainder] : parities.alike) {
    engine.poll();
    if (const std::optional<Lit> odd = odd_literal(engine, remainder))
      odd_domains.emplace(x.domain().id, x.offset() % 2 != 0 ? ~*odd : *odd);
  }
  const auto odd_of = [&](IntVar x) {
    const auto known = odd_domains.find(x.domain().id);
    return known != odd_domains.end() ? known->second : odd_literal(engine, x);
  };
  for (const LinearSum& sum : parities.equations) {
    engine.poll();
    const auto readable = [&](const LinearSum::IntTerm& term) {
      return term.weight % 2 == 0 || term.x.max() == term.x.min() + 1 || odd_of(term.x);
    };
    if (!std::all_of(sum.ints.begin(), sum.ints.end(), readable)) continue;
    Xor lits{Lit::constant(sum.constant % 2 == 0)};
    for (const auto& [weight, x] : sum.ints) {
      if (weight % 2 != 0) lits.push_back(*odd_of(x));
    }
    for (const auto& [weight, lit] : sum.lits) {
      if (weight % 2 != 0) lits.push_back(lit);
    }
    parities.xors.push_back(std::move(lits));
  }
}

// The same variables give the same number, whatever their order and signs. It is 0 for a clause
// that is no part of a short XOR.
std::uint64_t hash_of_scope(const Constraint& constraint) {
  constexpr std::size_t kLongest = 6;
  const auto* clause = std::get_if<Clause>(&constraint.body);
  if (clause == nullptr || !constraint.guard.is_none()) return 0;
  const std::size_t size = clause->positive.size() + clause->negative.size();
  if (size < 3 || size > kLongest) return 0;
  std::uint64_t hash = 0;
  for (const Terms* terms : {&clause->positive, &clause->negative}) {
    for (const Term term : *terms) {
      if (!term.is_variable()) return 0;
      const std::uint64_t mixed = (term.id() + 1) * 0x9e3779b97f4a7c15;
      hash += mixed * (mixed >> 32 | 1);
    }
  }
  return hash;
}

// Clauses on the same variables make an XOR if they forbid all assignments of one parity.
void add_xors_of_clauses(Lowering& to, std::vector<Xor>& xors) {
  const ConstraintList& constraints = to.model().constraints;
  // A small table of counts by hash passes over nearly all clauses that stand alone.
  std::vector<std::uint8_t> counts(2 * constraints.size() + 1);
  for (const Constraint& constraint : constraints) {
    to.engine().poll();
    const std::uint64_t hash = hash_of_scope(constraint);
    if (hash != 0 && counts[hash % counts.size()] < 4) ++counts[hash % counts.size()];
  }
  std::map<std::pair<std::vector<VarId>, bool>, Word> forbidden;
  for (const Constraint& constraint : constraints) {
    to.engine().poll();
    const std::uint64_t hash = hash_of_scope(constraint);
    if (hash == 0 || counts[hash % counts.size()] < 4) continue;
    const auto& clause = std::get<Clause>(constraint.body);
    std::vector<VarId> scope;
    for (const Term term : clause.positive) scope.push_back(term.id());
    for (const Term term : clause.negative) scope.push_back(term.id());
    std::sort(scope.begin(), scope.end());
    if (std::adjacent_find(scope.begin(), scope.end()) != scope.end()) continue;
    unsigned trues = 0;
    for (const Term term : clause.negative)
      trues |= 1U << (std::find(scope.begin(), scope.end(), term.id()) - scope.begin());
    forbidden[{std::move(scope), clause.negative.size() % 2 != 0}] |= Word{1} << trues;
  }
  for (const auto& [key, assignments] : forbidden) {
    const auto& [scope, odd] = key;
    if (count_bits(assignments) != 1 << (scope.size() - 1)) continue;
    Xor& lits = xors.emplace_back(1, Lit::constant(odd));
    for (const VarId variable : scope) lits.push_back(to.boolean(Term::variable(variable)));
  }
}

struct XorGroup {
  std::vector<Xor> xors;
  std::size_t entries = 0;
  std::size_t columns = 0;
  std::size_t long_rows = 0;
};

// Groups the XORs that share unfixed literals.
std::map<std::uint32_t, XorGroup> connected_groups(Engine& engine, std::vector<Xor> xors) {
  const auto is_open = [&](Lit lit) { return !engine.store().is_fixed(lit); };
  DisjointSets sets(engine.store().lit_count());
  for (Xor& lits : xors) {
    engine.poll();
    const auto end = std::stable_partition(lits.begin(), lits.end(), is_open);
    for (auto lit = lits.begin(); lit != end; ++lit) sets.unite(lit->index(), lits[0].index());
  }
  std::map<std::uint32_t, XorGroup> groups;
  std::vector<bool> seen(engine.store().lit_count());
  for (Xor& lits : xors) {
    engine.poll();
    if (lits.empty() || !is_open(lits[0])) continue;
    XorGroup& group = groups[sets.find(lits[0].index())];
    std::size_t open = 0;
    for (; open < lits.size() && is_open(lits[open]); ++open) {
      group.columns += seen[lits[open].index()] ? 0 : 1;
      seen[lits[open].index()] = true;
    }
    group.entries += open;
    group.long_rows += open > 2 ? 1 : 0;
    group.xors.push_back(std::move(lits));
  }
  return groups;
}

}  // namespace

void post_parity_systems(Lowering& to) {
  Engine& engine = to.engine();
  Parities parities = std::exchange(engine.cache<Parities>(), {});
  if (engine.infeasible()) return;
  add_xors_of_equations(engine, parities);
  add_xors_of_clauses(to, parities.xors);
  if (std::none_of(parities.xors.begin(), parities.xors.end(),
                   [](const Xor& lits) { return lits.size() > 2; })) {
    return;
  }
  // Each run reads the whole matrix, so a larger one would slow the search even while it rests.
  std::size_t bits_left = std::size_t{1} << 24;
  for (const auto& [root, group] : connected_groups(engine, std::move(parities.xors))) {
    // XORs that form a tree are domain consistent together if each one is.
    const bool has_cycle = group.entries >= group.columns + group.xors.size();
    const std::size_t bits = group.xors.size() * group.columns;
    if (!has_cycle || group.long_rows < 3 || bits > bits_left) continue;
    bits_left -= bits;
    post_parity_system(engine, group.xors, Throttling::adaptive);
  }
}

}  // namespace tauten::core

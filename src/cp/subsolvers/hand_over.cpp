#include "cp/subsolvers/hand_over.hpp"

#include "cp/search/depth_first.hpp"

namespace tauten::core {

Int incumbent_value(SearchContext& context, VarId variable) {
  VariableMapping& mapping = context.mapping;
  if (!mapping.current(variable).is_literal()) return context.best.value(mapping.integer(variable));
  const IntSet& domain = context.model.variables[variable].domain;
  const Lit is_max = mapping.atom({variable, Relation::eq, domain.max()}).literal();
  return context.best.lits[is_max.index()] != is_max.negated() ? domain.max() : domain.min();
}

void HandOver::set(std::span<const Fact> facts) {
  hints_.atoms.clear();
  hints_.rewind();
  for (const Fact& fact : facts) hints_.atoms.push_back(on_.search.mapping.atom(fact));
  on_.search.engine.store().charge(10 * facts.size());
}

SearchStatus HandOver::complete(std::uint64_t conflicts, Brancher* first) {
  Branching branching{{&on_.h.rest}};
  if (first != nullptr) branching.enumerated.insert(branching.enumerated.begin(), first);
  DepthFirst tree(on_.search, on_.h, std::move(branching));
  on_.search.engine.store().set_learning(false);
  tree.confine(hints_.atoms);
  return tree.search(conflicts);
}

SearchStatus HandOver::repair(Brancher* next) {
  Heuristics& h = on_.h;
  on_.search.engine.backtrack(0);
  on_.search.engine.store().set_learning(true);
  Branching branching{{&hints_, &h.vsids, &h.weighted, &h.rest}};
  if (next != nullptr) branching.enumerated.insert(branching.enumerated.begin() + 1, next);
  return on_.cdcl.search(branching, kSliceConflicts);
}

}  // namespace tauten::core

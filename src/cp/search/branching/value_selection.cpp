#include "cp/search/branching/value_selection.hpp"

namespace tauten::core {
namespace {

bool true_for(Atom atom, Int value) {
  if (atom.kind() == Atom::Kind::at_least) return atom.side().oriented(value) >= atom.value();
  return (value == atom.value()) == (atom.kind() == Atom::Kind::equal);
}

// Where only bounds matter, a refuted bound says far more than a refuted value.
Atom towards(IntVar x, Int target) {
  const Domain& domain = x.domain();
  const bool by_value = (domain.wanted & ~static_cast<unsigned>(On::bounds)) != 0 ||
                        domain.kind == Domain::Kind::narrow;
  if (by_value && x.contains(target)) return x == target;
  if (target >= x.max()) return x >= x.max();
  return x <= std::max(target, x.min());
}

}  // namespace

Int lowest_sensible(IntVar x) {
  return x.min() > -kMaxValue / 2 ? x.min() : x.first_from(std::min<Int>(0, x.max()));
}

ValueSelector::ValueSelector(SearchContext& context) : context_(context) {
  const Store& store = context.engine.store();
  for (const Hint& warm : context.model.search.warm_start) hint(warm.term, warm.value);
  for (const Fact& fact : context.hint()) {
    if (!context.model.variables[fact.variable].domain.contains(fact.value)) continue;
    const Atom atom = context.mapping.atom(fact);
    if (atom.is_literal()) {
      saved_lits_.resize(store.lit_count());
      saved_lits_[atom.literal().index()] = atom.literal().negated() ? 1 : 2;
    } else {
      hint(Term::variable(fact.variable), fact.value);
    }
  }
  upward_.resize(2 * std::max(store.int_count(), store.lit_count()));
  favour_objective();
}

void ValueSelector::hint(Term term, Int value) {
  if (!term.is_variable()) return;
  const IntVar x = context_.mapping.integer(term.id());
  if (!x.contains(value)) return;
  saved_ints_.resize(context_.engine.store().int_count(), kNone);
  saved_ints_[x.domain().id] = (x == value).value();
}

void ValueSelector::favour_objective() {
  if (context_.objective.empty()) return;
  const auto favour = [this](Atom worse) {
    if (worse.is_literal()) {
      upward_[BranchVar::of(worse).key()] = worse.literal().negated();
      worse = context_.engine.store().meaning(worse.literal());
    }
    if (worse.kind() == Atom::Kind::at_least &&
        worse.domain().details->top == worse.domain().base + 1) {
      upward_[BranchVar::of(worse).key()] = worse.side().index() != 0;
    }
  };
  for (const auto& [weight, x] : context_.objective_sum.ints) {
    upward_[BranchVar{&x.domain()}.key()] = x.side().index() != 0;
  }
  for (const auto& [weight, lit] : context_.objective_sum.lits) favour(lit);
  for (const IntVar x : context_.objective)
    upward_[BranchVar{&x.domain()}.key()] = x.side().index() != 0;
}

bool ValueSelector::is_objective(std::uint32_t domain) const {
  return !context_.objective.empty() && context_.objective[0].domain().id == domain;
}

// The result is a value of the objective's domain, not of its view.
Int ValueSelector::best_end() const {
  const SignedVar side = context_.objective[0].side();
  return side.oriented(side.lower());
}

Lit ValueSelector::polarity(Lit lit) const {
  const Snapshot& best = context_.best;
  const std::uint32_t index = lit.index();
  const Atom atom = context_.engine.store().meaning(lit);
  const std::uint32_t id = atom.is_literal() ? ~0U : atom.domain().id;
  if (is_objective(id)) return true_for(atom, best_end()) ? lit : ~lit;
  if (follow_best_ && id < best.ints.size()) return true_for(atom, best.ints[id]) ? lit : ~lit;
  const Lit positive = Lit::from_code(2 * index);
  if (follow_best_ && atom.is_literal() && index < best.lits.size())
    return best.lits[index] ? positive : ~positive;
  if (follow_saved_ && index < saved_lits_.size() && saved_lits_[index] != 0) {
    return saved_lits_[index] == 2 ? positive : ~positive;
  }
  if (follow_saved_ && id < saved_ints_.size() && saved_ints_[id] != kNone) {
    return true_for(atom, saved_ints_[id]) ? lit : ~lit;
  }
  const std::size_t key = BranchVar::of(atom).key();
  const bool up = goes_up(key);
  if (atom.is_literal()) return up ? positive : ~positive;
  if (atom.kind() != Atom::Kind::at_least) return atom.kind() == Atom::Kind::equal ? lit : ~lit;
  return (atom.side().index() == 0) == up ? lit : ~lit;
}

Atom ValueSelector::decision(BranchVar var) const {
  if (var.domain == nullptr) return polarity(var.lit);
  const IntVar x = var.integer();
  const std::uint32_t id = var.domain->id;
  if (is_objective(id)) return context_.objective[0] <= context_.objective[0].min();
  if (follow_best_ && id < context_.best.ints.size()) {
    const Int value = context_.best.ints[id];
    if (x.contains(value) || var.domain->kind != Domain::Kind::narrow) return towards(x, value);
  }
  if (follow_saved_ && id < saved_ints_.size() && x.contains(saved_ints_[id])) {
    return towards(x, saved_ints_[id]);
  }
  const bool up = goes_up(var.key());
  return towards(x, up ? -lowest_sensible(-x) : lowest_sensible(x));
}

void ValueSelector::scramble() {
  Store& store = context_.engine.store();
  saved_lits_.clear();
  saved_ints_.assign(store.int_count(), kNone);
  for (std::size_t id = 0; id < store.int_count(); ++id) {
    const IntVar x = store.int_at(id);
    const Int width = x.max() - x.min() + 1;
    if (width > 2 && width <= Domain::kMediumWidth) {
      saved_ints_[id] = x.first_from(
          x.min() + static_cast<Int>(context_.random.below(static_cast<std::size_t>(width))));
    }
  }
}

void ValueSelector::unscramble() {
  saved_ints_.clear();
}

void ValueSelector::save(std::uint32_t level) {
  const Store& store = context_.engine.store();
  if (level >= store.level()) return;
  saved_lits_.resize(store.lit_count());
  for (std::size_t i = store.assigned_before(level); i < store.assigned().size(); ++i) {
    const Lit lit = store.assigned()[i];
    saved_lits_[lit.index()] = lit.negated() ? 1 : 2;
  }
}

std::optional<Atom> InputOrderBrancher::next(Store& store) {
  const std::size_t count = everything_ ? store.int_count() : vars_.size();
  const auto at = [&](std::size_t i) {
    return everything_ ? BranchVar{&store.int_at(i).domain()} : vars_[i];
  };
  std::size_t i = first_;
  while (i < count && at(i).fixed(store)) ++i;
  if (i != first_) store.write(first_, i);
  if (i < count) return value_selector_.decision(at(i));
  if (!everything_) return std::nullopt;
  const auto lit = [](std::size_t index) {
    return Lit::from_code(static_cast<std::uint32_t>(2 * index));
  };
  std::size_t k = first_lit_;
  while (k < store.lit_count() && store.is_fixed(lit(k))) ++k;
  if (k != first_lit_) store.write(first_lit_, k);
  if (k < store.lit_count()) return value_selector_.polarity(lit(k));
  return std::nullopt;
}

}  // namespace tauten::core

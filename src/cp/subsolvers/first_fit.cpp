// First fit builds a first solution of a model with a very large constraint, in about linear time
// and memory. It dives on an engine of its own, where an occupancy stands in for each large
// constraint and the other constraints propagate as usual. The main engine then fixes all the
// values at once, so nothing rests on the dive being right.
#include <algorithm>
#include <numeric>
#include <tuple>

#include "cp/subsolvers/hand_over.hpp"
#include "cp/subsolvers/occupancy.hpp"
#include "cp/subsolvers/subsolver.hpp"

namespace tauten::core {
namespace {

/// This visitor says which constraints get an occupancy. A dive with their propagators would take a
/// step for each placement, which is a pair of a term and a value that it competes for.
struct NeedsOccupancy {
  static constexpr Wide kPermutationPlacements = 1 << 20;
  static constexpr Wide kBinPlacements = 1 << 19;
  static constexpr std::size_t kBoxes = 300;

  const Model& model;

  [[nodiscard]] bool exceeds(Wide most, const Terms& terms, std::size_t values) const {
    if (Wide{terms.size()} * values <= most) return false;
    Wide placements = 0;
    for (const Term term : terms) {
      if (term.is_constant()) continue;
      const Wide size = term.is_variable() ? model.variables[term.id()].domain.size() : values;
      placements += std::min<Wide>(size, values);
    }
    return placements > most;
  }

  bool operator()(const AllDifferent& c) const {
    return exceeds(kPermutationPlacements, c.terms, c.terms.size());
  }
  bool operator()(const Inverse& c) const {
    return exceeds(kPermutationPlacements / 2, c.forward, c.forward.size());
  }
  bool operator()(const Circuit& c) const {
    return exceeds(kPermutationPlacements, c.successors, c.successors.size());
  }
  bool operator()(const NoOverlap& c) const {
    return c.dimensions > 1 && c.origins.size() > kBoxes * c.dimensions;
  }
  bool operator()(const Cardinality& c) const {
    if (!exceeds(kBinPlacements, c.terms, c.values.size())) return false;
    std::vector<Int> values;
    for (const Term value : c.values) {
      if (value.is_constant()) values.push_back(value.value());
    }
    return IntSet::of_values(values).size() == Wide{c.values.size()};
  }
  bool operator()(const BinPacking& c) const {
    const auto is_limit = [](const Condition& load) { return load.relation <= Relation::le; };
    return exceeds(kBinPlacements, c.bins, c.loads.size()) &&
           *std::min_element(c.sizes.begin(), c.sizes.end()) >= 0 &&
           representable(std::accumulate(c.sizes.begin(), c.sizes.end(), Wide{0})) &&
           (!c.used_only || std::all_of(c.loads.begin(), c.loads.end(), is_limit));
  }
  bool operator()(const auto& /*other*/) const { return false; }
};

bool needs_occupancy(const Model& model, const Constraint& constraint) {
  return constraint.guard.is_none() && std::visit(NeedsOccupancy{model}, constraint.body);
}

/// This propagator tells an occupancy of each operand once, when it has become fixed.
class OccupancyKeeper final : public Propagator {
 public:
  explicit OccupancyKeeper(Occupancy& occupancy)
      : occupancy_(occupancy), waiting_(occupancy.operands.size()), taken_(waiting_.size()) {
    std::iota(waiting_.begin(), waiting_.end(), 0);
  }

  [[nodiscard]] Cost cost() const override { return Cost::binary; }

  void subscribe(Subscriptions& on) override {
    for (std::uint32_t i = 0; i < taken_.size(); ++i) on.add(occupancy_.operands[i], On::fix, i);
  }

  bool advise(Store& /*store*/, std::uint32_t operand) override {
    waiting_.push_back(operand);
    return true;
  }

  void discard() override { waiting_.clear(); }

  Outcome propagate(Store& store) override {
    for (const std::uint32_t operand : waiting_) {
      if (taken_[operand] != 0 || !occupancy_.operands[operand].fixed()) continue;
      store.write(taken_[operand], 1);
      if (!occupancy_.take(store, operand)) return Outcome::failed;
    }
    waiting_.clear();
    return Outcome::progress;
  }

 private:
  Occupancy& occupancy_;
  std::vector<std::uint32_t> waiting_;
  std::vector<Word> taken_;
};

/// Returns the model without its large constraints, on the domains of the main engine's root. A
/// user's propagator is left out too, since it expects to serve one engine.
Presolved side_constraints_of(SearchContext& context) {
  Presolved side{.original = context.presolved.original, .model = context.model};
  side.model.constraints.erase_if([&](const Constraint& constraint) {
    return std::holds_alternative<Custom>(constraint.body) ||
           needs_occupancy(context.model, constraint);
  });
  for (VarId v = 0; v < side.model.variables.size(); ++v)
    side.model.variables[v].domain = context.mapping.values(v);
  return side;
}

/// A dive places the items one by one, and never takes one back. Those that find no place go first
/// in the next dive, as in squeaky wheel optimisation (Joslin and Clements, 1999).
class FirstFitDiver {
 public:
  explicit FirstFitDiver(SearchContext& context)
      : side_(side_constraints_of(context)),
        loaded_(side_, context.engine.store().stop_token()),
        engine_(loaded_.engine),
        store_(engine_.store()),
        random_(Random(context.random).next()) {
    store_.set_learning(false);
    loaded_.post_all();
    for (const Constraint& constraint : context.model.constraints) {
      if (needs_occupancy(context.model, constraint)) add_occupancy(constraint.body);
    }
    list_items();
    for (const auto& occupancy : occupancies_) engine_.post<OccupancyKeeper>(*occupancy);
  }

  /// Dives until all items have a place, or the dives stop getting better, or the time is up.
  bool run() {
    constexpr int kDivesWithoutGain = 4;
    deadline_ = ticks() + 100 * kMillisecond + 100 * kMicrosecond * store_.int_count();
    std::size_t fewest = items_.size() + 1;
    for (int patience = kDivesWithoutGain; patience-- > 0 && ticks() < deadline_;) {
      engine_.backtrack(0);
      if (engine_.propagate() != fixpoint::Status::fixpoint) return false;
      const std::size_t misfits = dive();
      if (misfits == 0) return true;
      if (misfits < fewest) patience = kDivesWithoutGain;
      fewest = std::min(fewest, misfits);
    }
    return false;
  }

  /// Returns the values that the last dive has fixed.
  [[nodiscard]] std::vector<Fact> values() {
    std::vector<Fact> facts;
    for (VarId v = 0; v < side_.model.variables.size(); ++v) {
      const IntSet left = loaded_.mapping.values(v);
      if (left.size() == 1) facts.push_back({v, Relation::eq, left.min()});
    }
    return facts;
  }

  [[nodiscard]] Ticks ticks() const { return engine_.ticks(); }

 private:
  using Fit = Occupancy::Fit;

  struct Use {
    Occupancy* occupancy;
    std::size_t operand;
  };

  struct Piece {
    std::size_t occupancy;
    std::size_t index;
    Occupancy::Rank rank;
    std::size_t degree = 0;  // in the side constraints
    std::size_t misses = 0;
  };

  void add_occupancy(const Body& body) {
    Lowering& to = loaded_.lowering;
    const auto add = [&](const auto& kind) {
      if constexpr (requires { occupancy_of(to, kind); })
        occupancies_.push_back(occupancy_of(to, kind));
    };
    std::visit(add, body);
  }

  void list_items() {
    uses_.resize(store_.int_count());
    for (std::size_t k = 0; k < occupancies_.size(); ++k) {
      Occupancy& occupancy = *occupancies_[k];
      for (std::size_t operand = 0; operand < occupancy.operands.size(); ++operand) {
        const std::size_t index = operand / occupancy.width;
        if (operand % occupancy.width == 0) items_.push_back({k, index, occupancy.rank(index)});
        const Domain& domain = occupancy.operands[operand].domain();
        if (domain.fixed()) continue;
        uses_[domain.id].push_back({&occupancy, operand});
        items_.back().degree += domain.details->subscribers.size() + (domain.has_literals ? 1 : 0);
      }
    }
  }

  /// Returns how many items found no place.
  std::size_t dive() {
    // Every other dive starts with the items that have side constraints.
    const bool by_degree = ++dives_ % 2 == 1;
    const auto key = [by_degree](const Piece& item) {
      return std::tuple(~item.misses, by_degree ? ~item.degree : 0, item.occupancy, item.rank,
                        item.index);
    };
    std::sort(items_.begin(), items_.end(),
              [&](const Piece& a, const Piece& b) { return key(a) < key(b); });
    store_.charge(8 * kTicksPerStep * items_.size());
    std::size_t misfits = 0;
    for (Piece& item : items_) {
      if (ticks() >= deadline_) return items_.size();
      if (place(item)) continue;
      ++item.misses;
      ++misfits;
    }
    return misfits;
  }

  bool place(const Piece& item) {
    const Occupancy& occupancy = *occupancies_[item.occupancy];
    const auto operands = std::span(occupancy.operands);
    for (const IntVar x : operands.subspan(item.index * occupancy.width, occupancy.width)) {
      if (x.fixed()) continue;
      // Where an item keeps missing, the least values of those before it may be the cause.
      if (item.misses > 1) {
        const auto skipped = random_.below(static_cast<std::size_t>(x.max() - x.min()));
        if (fix(x, x.min() + static_cast<Int>(skipped), Fit::wanted)) continue;
      }
      if (!fix(x, x.min(), Fit::wanted) && !fix(x, x.min(), Fit::allowed)) return false;
    }
    return true;
  }

  /// Gives x the least value from `value` on that fits and survives propagation.
  bool fix(IntVar x, Int value, Fit fit) {
    while (value <= x.max() && ticks() < deadline_) {
      engine_.poll();
      value = x.first_from(value);
      if (const Int next = next_fit(x, value, fit); next != value) {
        value = next;
        continue;
      }
      engine_.decide(x == value++);
      if (engine_.propagate() == fixpoint::Status::fixpoint) return true;
      engine_.backtrack(store_.level() - 1);
    }
    return false;
  }

  /// This is Occupancy::next_fit for all the operands that are views of x's domain.
  Int next_fit(IntVar x, Int value, Fit fit) {
    for (const auto [occupancy, operand] : uses_[x.domain().id]) {
      store_.charge(2 * kTicksPerStep);
      const IntVar view = occupancy->operands[operand];
      const Int own = view.value_in(x == value);
      const Int next = occupancy->next_fit(store_, operand, own, fit);
      if (next == own) continue;
      if (view.side() != x.side()) return value + 1;
      return next > view.max() ? Occupancy::kNoFit : value + (next - own);
    }
    return value;
  }

  Presolved side_;
  std::vector<std::unique_ptr<Occupancy>> occupancies_;
  LoadedModel loaded_;
  Engine& engine_;
  Store& store_;
  Random random_;
  std::vector<Piece> items_;
  std::vector<std::vector<Use>> uses_;  // by domain
  std::uint64_t dives_ = 0;
  Ticks deadline_ = 0;
};

/// Returns the variables of the precedences, if a large model is mostly made of those. A dive would
/// move the bounds of a whole chain at each step, but the least values fit them all at once.
Terms chained_variables(const Model& model) {
  constexpr std::size_t kFewestPrecedences = 2000;
  Terms chained;
  for (const Constraint& constraint : model.constraints) {
    const Body& body = constraint.body;
    if (std::holds_alternative<NoOverlap>(body) || std::holds_alternative<Cumulative>(body))
      return {};
    const auto* row = std::get_if<Linear>(&body);
    if (row == nullptr || !constraint.guard.is_none() || row->terms.size() != 2) continue;
    const auto is_time = [&](Term term) {
      return term.is_variable() && model.variables[term.id()].domain.size() > kFewestPrecedences;
    };
    if (row->condition.relation != Relation::ne && row->coefficients[0] == -row->coefficients[1] &&
        is_time(row->terms[0]) && is_time(row->terms[1])) {
      chained.insert(chained.end(), row->terms.begin(), row->terms.end());
    }
  }
  const std::size_t precedences = chained.size() / 2;
  return precedences >= kFewestPrecedences && 2 * precedences >= model.constraints.size() ? chained
                                                                                          : Terms();
}

class FirstFit final : public SubSolver {
 public:
  /// If there are chained variables, their least values take the place of a dive.
  FirstFit(SubSolverContext& on, Terms chained)
      : on_(on), context_(on.search), chained_(std::move(chained)) {}

  SearchStatus advance(const Slice& slice) override {
    if (!context_.best.empty()) {
      diver_.reset();
      return SearchStatus::out_of_budget;
    }
    if (!chained_.empty()) return complete(least_values(), slice);
    const Ticks before = diver_ ? diver_->ticks() : 0;
    if (!diver_) diver_.emplace(context_);
    const bool placed = diver_->run();
    context_.engine.store().charge(diver_->ticks() - before);
    return placed ? complete(diver_->values(), slice) : SearchStatus::out_of_budget;
  }

 private:
  std::vector<Fact> least_values() {
    std::vector<Fact> facts;
    facts.reserve(chained_.size());
    for (const Term x : chained_)
      facts.push_back({x.id(), Relation::eq, context_.mapping.values(x.id()).min()});
    return facts;
  }

  /// Fixes the values, and searches for those of the other variables.
  SearchStatus complete(const std::vector<Fact>& values, const Slice& slice) {
    HandOver hand_over(on_);
    hand_over.set(values);
    const SearchStatus status =
        hand_over.complete(4 * kSliceConflicts * slice.number, &on_.h.weighted);
    return status == SearchStatus::exhausted ? SearchStatus::out_of_budget : status;
  }

  SubSolverContext& on_;
  SearchContext& context_;
  const Terms chained_;
  std::optional<FirstFitDiver> diver_;
};

}  // namespace

std::unique_ptr<SubSolver> make_first_fit(SubSolverContext& on) {
  const Model& model = on.search.model;
  const auto is_large = [&](const Constraint& each) { return needs_occupancy(model, each); };
  if (std::any_of(model.constraints.begin(), model.constraints.end(), is_large))
    return std::make_unique<FirstFit>(on, Terms());
  Terms chained = chained_variables(model);
  return chained.empty() ? nullptr : std::make_unique<FirstFit>(on, std::move(chained));
}

}  // namespace tauten::core

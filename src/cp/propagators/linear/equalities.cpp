// All constraints guard -> x = y, run straight from the variable that changed. Domain consistent, a
// word at a time, once the bounds are at most 4,096 apart; bounds consistent before. A guard
// becomes false when the bounds part, or when a fixed side's value is gone from the other.
#include <utility>

#include "cp/engine/implied_constraints.hpp"
#include "cp/propagators/linear/domain_links.hpp"
#include "cp/propagators/linear/linear_forms.hpp"

namespace tauten::core {
namespace {

class Equalities final : public Propagator {
 public:
  explicit Equalities(Subscriptions on) : graph_(on, On::domain) {}

  void add(IntVar x, IntVar y, Lit guard) {
    pending_.push_back(graph_.add(x, y, guard));
    queued_.resize(graph_.nodes.size());
  }

  [[nodiscard]] Cost cost() const override { return Cost::small; }
  void subscribe(Subscriptions& /*on*/) override {}

  bool advise(Store& /*store*/, std::uint32_t watch_id) override {
    if (watch_id % 2 != 0) {
      pending_.push_back(watch_id / 2);
    } else if (std::exchange(queued_[watch_id / 2], 1) == 0) {
      queue_.push_back(watch_id / 2);
    }
    return true;
  }

  Outcome propagate(Store& store) override {
    for (const std::uint32_t index : pending_) {
      if (!revise(store, index)) return Outcome::failed;
      if (store.stop_requested()) return Outcome::progress;
    }
    for (const std::uint32_t node : queue_) {
      const IntVar x = graph_.nodes[node].x;
      for (const DomainLinks::Link& link : graph_.nodes[node].links) {
        if (store.is_false(link.guard)) continue;
        if ((store.is_true(link.guard) || apart(x, link.other)) && !revise(store, link.pair))
          return Outcome::failed;
      }
    }
    discard();
    return Outcome::progress;
  }

  void discard() override {
    for (const std::uint32_t node : queue_) queued_[node] = 0;
    queue_.clear();
    pending_.clear();
  }

  void explain(Explanation& why, Atom atom, std::uint32_t payload) const override {
    const auto& pair = graph_.pairs[payload / kSteps];
    if (payload % kSteps == kGuard) return explain_apart(why, pair.x, pair.y);
    const IntVar subject = payload % kSteps == kOnX ? pair.x : pair.y;
    const IntVar other = payload % kSteps == kOnX ? pair.y : pair.x;
    const Int v = subject.value_in(atom);
    if (atom.kind() == Atom::Kind::at_least) {
      why.add(atom.side() == subject.side() ? other >= v : other <= v);
    } else {
      why.add(atom.kind() == Atom::Kind::equal ? other == v : other != v);
    }
    if (pair.guard != kTrue) why.add(pair.guard);
  }

  void imply(const Store& store, ImpliedConstraints& out) const override {
    for (const auto& pair : graph_.pairs) {
      if (store.is_true(pair.guard)) out.add_equality(pair.x, pair.y, {pair.guard});
    }
  }

  void conflict_variables(std::vector<Atom>& out) const override {
    graph_.conflict_variables(failed_, out);
  }

 private:
  enum Step : std::uint32_t { kOnX, kOnY, kGuard, kSteps = 4 };
  static constexpr Int kCopiedWidth = 4096;
  static constexpr Int kCopiedWidthOfWide = 64;  // its holes are kept one by one

  static bool apart(IntVar x, IntVar y) {
    if (x.fixed()) return !y.contains(x.value());
    return y.fixed() ? !x.contains(y.value()) : x.max() < y.min() || y.max() < x.min();
  }

  bool revise(Store& store, std::uint32_t index) {
    const auto [x, y, guard] = graph_.pairs[index];
    const Lazy on_x{index * kSteps + kOnX};
    const Lazy on_y{index * kSteps + kOnY};
    failed_ = index;
    if (!store.is_true(guard))
      return !apart(x, y) || store.set(~guard, Lazy{index * kSteps + kGuard});
    if (x.fixed()) return store.fix(y, x.value(), on_y);
    if (y.fixed()) return store.fix(x, y.value(), on_x);
    return follow(store, x, y, on_x) && follow(store, y, x, on_y);
  }

  static bool follow(Store& store, IntVar a, IntVar b, Lazy why) {
    if (!store.set_min(a, b.min(), why) || !store.set_max(a, b.max(), why)) return false;
    const bool is_wide =
        a.domain().kind == Domain::Kind::wide || b.domain().kind == Domain::Kind::wide;
    const Int limit = is_wide ? kCopiedWidthOfWide : kCopiedWidth;
    if (a.max() - a.min() > limit || !b.domain().may_have_holes()) return true;
    for (Int first = a.min(); first <= a.max(); first += 64) {
      if (!store.remove_bits(a, first, ~b.bits(first), why)) return false;
    }
    return true;
  }

  static void explain_apart(Explanation& why, IntVar x, IntVar y) {
    // On a few values, "3 and not 3" is met again more often than an order of the two.
    const bool by_value = (why.fixed(x) || why.fixed(y)) && x.domain().kind == Domain::Kind::narrow;
    for (const auto& [a, b] : {std::pair(x, y), std::pair(y, x)}) {
      if (by_value || why.max(a) >= why.min(b)) continue;
      // The older bound is kept, and the newer one weakened to meet it.
      const Int split =
          why.age(a <= why.max(a)) < why.age(b >= why.min(b)) ? why.max(a) : why.min(b) - 1;
      why.add(a <= split);
      why.add(b > split);
      return;
    }
    const auto [fixed, other] = why.fixed(x) ? std::pair(x, y) : std::pair(y, x);
    why.add_value(fixed);
    why.add(other != why.min(fixed));
  }

  DomainLinks graph_;
  std::vector<std::uint32_t> queued_;  // by node
  std::vector<std::uint32_t> queue_;
  std::vector<std::uint32_t> pending_;  // pairs that are new, or whose guard became true
  std::uint32_t failed_ = 0;
};

}  // namespace

void post_equality(Engine& engine, IntVar x, IntVar y) {
  engine.shared<Equalities>().add(x, y, engine.guard());
}

}  // namespace tauten::core

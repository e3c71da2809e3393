// A metaheuristic searches a recognised schedule or routing without an engine. What it finds is
// only a proposal, which the engine completes or repairs.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <memory>
#include <optional>

#include "model/fact.hpp"
#include "util/ticks.hpp"

namespace tauten::core::local_search {

/// Less violation is better, and then less cost.
struct Score {
  double violation = std::numeric_limits<double>::infinity();
  double cost = 0;

  bool operator<(const Score& other) const {
    return violation != other.violation ? violation < other.violation : cost < other.cost;
  }
};

struct Proposal {
  /// These are the options of the choices.
  std::vector<Fact> choices;

  /// These are the starts of the tasks, in an order in which each may be put as early as it can.
  std::vector<Fact> starts;
};

using ValueOf = std::function<Int(VarId)>;

class Metaheuristic {
 public:
  Metaheuristic() = default;
  Metaheuristic(const Metaheuristic&) = delete;
  Metaheuristic& operator=(const Metaheuristic&) = delete;
  virtual ~Metaheuristic() = default;

  /// Takes a short step. The first one makes a greedy solution.
  virtual void step() = 0;

  /// Takes up a solution that another search has found.
  virtual void adopt(const ValueOf& value_of) = 0;

  /// Makes a solution that is like the hint, which may be none itself. Some values are unknown.
  virtual void follow(const std::function<std::optional<Int>(VarId)>& /*hint*/) {}

  /// Returns the best solution so far.
  [[nodiscard]] virtual Proposal proposal() const = 0;

  /// The engine has completed the proposal as it was, so what that seemed to violate does not
  /// count.
  virtual void forgive() = 0;

  [[nodiscard]] Score best_score() const { return best_score_; }
  [[nodiscard]] Ticks ticks() const { return ticks_; }

 protected:
  Score best_score_;
  Ticks ticks_ = 0;
};

/// The price of violation rises while a search stays infeasible, and falls while it stays feasible.
class Penalty {
 public:
  /// The scale is that of the cost of one move.
  void rescale(double scale) { scale_ = scale; }
  [[nodiscard]] double of(Score score) const {
    return score.cost + scale_ * factor_ * score.violation;
  }

  void note(bool feasible) { factor_ = std::clamp(factor_ * (feasible ? 0.998 : 1.004), 0.5, 1e4); }

 private:
  double scale_ = 1;
  double factor_ = 5;
};

/// Annealing cools in runs of growing length, since it does not know when it will be stopped.
class Cooling {
 public:
  /// In each run, the temperature falls from 1 to `coldest`.
  Cooling(Ticks first_run, double coldest) : length_(first_run), coldest_(coldest) {}

  /// Says whether a new run has begun.
  bool advance(Ticks now) {
    if (now - start_ < length_) return false;
    start_ = now;
    length_ += length_ * 3 / 5;
    return true;
  }

  /// Returns the share of the run that is over.
  [[nodiscard]] double progress(Ticks now) const {
    return static_cast<double>(now - start_) / static_cast<double>(length_);
  }

  [[nodiscard]] double temperature(Ticks now) const { return std::pow(coldest_, progress(now)); }

 private:
  Ticks start_ = 0;
  Ticks length_;
  double coldest_;
};

}  // namespace tauten::core::local_search

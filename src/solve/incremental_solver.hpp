// The incremental solver answers many queries about one growing model, and keeps what it learns.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solve/solve.hpp"

namespace tauten::core {

class IncrementalSolver {
 public:
  /// A selector names constraints that hold only in the queries that list it.
  using Selector = std::uint32_t;

  struct Query {
    std::span<const Selector> on;

    /// These hold as the selectors do, but are in no core.
    std::span<const Fact> facts;
  };

  struct Answer {
    SearchResult result;

    /// If there is no solution, this is an unsatisfiable core of the selectors, in their order.
    std::vector<Selector> core;
  };

  /// The model must outlive the solver. Between calls it may gain variables and constraints, and
  /// change its objective. Whatever a call throws, the solver stays usable.
  explicit IncrementalSolver(const Model& model);
  IncrementalSolver(const IncrementalSolver&) = delete;
  IncrementalSolver& operator=(const IncrementalSolver&) = delete;
  ~IncrementalSolver();

  /// Adds constraints, whose terms are the model's, under a new selector.
  Selector add(std::vector<Constraint> constraints);
  [[nodiscard]] const std::vector<Constraint>& constraints(Selector which) const {
    return entries_[which].constraints;
  }

  /// From now on the selector is always on, or never, and no query lists it.
  void keep(Selector which) { settle(which, State::kept); }
  void drop(Selector which) { settle(which, State::dropped); }

  /// Finds one solution or, with an objective, the best, by free search on one thread.
  ///
  /// The options' hint is tried first.
  ///
  /// Assumptions weaken the engine, and some sub-solvers cannot run under them. So an optimisation
  /// that takes longer than loading would is finished by `solve`, on a snapshot.
  Answer solve(const Query& query, SolverOptions options);

  /// It costs only what changed since the last call, if the list is the old one with another end.
  /// Gives `inconsistent` and `stopped`; the domains are read one by one.
  Closure propagate(std::span<const Selector> on, const std::stop_token& stop);

  /// This may be called directly after a propagation that was not inconsistent.
  [[nodiscard]] Variable variable(VarId id);

  /// Returns the model with these selectors' constraints, and the kept ones, as plain constraints.
  [[nodiscard]] Model snapshot(std::span<const Selector> on) const;
  [[nodiscard]] const Model& model() const { return model_; }

  /// Says whether the values meet these selectors' constraints, and the kept ones.
  [[nodiscard]] bool meets(std::span<const Selector> on, const Assignment& values) const;

 private:
  enum class State : std::uint8_t { open, kept, dropped };
  struct Entry {
    std::vector<Constraint> constraints;
    State state = State::open;
  };
  class LoadedEngine;

  void settle(Selector which, State state);
  [[nodiscard]] bool meets(const Query& query, const Assignment& values) const;

  /// Returns false if each query needs a solver of its own to be trusted: where domains are open,
  /// or inner values had to be clamped.
  bool refresh(const std::stop_token& stop);

  const Model& model_;
  std::vector<Entry> entries_;
  std::vector<Selector> kept_;
  std::vector<Selector> unsettled_;  // kept or dropped since the engine was last told
  std::unique_ptr<LoadedEngine> loaded_;
  std::vector<Variable> apart_;  // the last closure, if the engine did not compute it
};

}  // namespace tauten::core

#pragma once

#include <cstddef>
#include <memory>
#include <stop_token>
#include <vector>

#include "tauten/propagate.hpp"
#include "tauten/solve.hpp"

namespace tauten {

namespace detail {
struct SolverData;
}

/// Assumptions are numbered from 0, in the order in which a solver made them.
enum class Assumption : std::size_t {};

/// An incremental solver answers one question after another, and keeps what it learns. It is for
/// one thread at a time, and stays usable whatever a call throws.
class Solver {
 public:
  /// It works on a copy, in which the model's variables stay valid.
  explicit Solver(const Model& model = {});
  Solver(Solver&& other) noexcept;
  Solver& operator=(Solver&& other) noexcept;
  ~Solver();

  /// Add variables and constraints to it, or set its objective, between questions.
  [[nodiscard]] Model& model();

  /// The constraint holds until it is retracted. Comparing a variable with a value costs least.
  Assumption assume(const Constraint& constraint, const Label& label = {});

  /// Throws std::invalid_argument if it is not in force.
  void retract(Assumption assumption);

  /// It takes only the work that the changes since the last call cause. What has been learnt takes
  /// part, so it may remove more than `propagate(model)`.
  PropagationStatus propagate(const std::stop_token& stop = {});

  /// Leaves each variable just the values that it has in some solution, as the algorithm `exact`
  /// does. The solutions that it finds save work in later calls.
  Propagation propagate_exactly(const std::stop_token& stop = {});

  /// Returns what propagation leaves now, which is empty if it is inconsistent.
  [[nodiscard]] Domain domain(const Var& variable);

  /// With several solutions, several `threads`, a `report`, a `checkpoint`, soft constraints or no
  /// `learning`, this is `solve(snapshot(), options)`. Otherwise the search is always free. Without
  /// a hint, it tries its last solution first.
  SolveResult solve(const SolveOptions& options = {});

  /// After `unsatisfiable`, this gives assumptions that cannot all hold. The core costs nothing,
  /// but is not minimal.
  [[nodiscard]] const std::vector<Assumption>& conflicting() const;

  /// Returns a model with the assumptions that are in force, for `explain`, `fix` or `Solutions`.
  [[nodiscard]] Model snapshot() const;

 private:
  std::unique_ptr<detail::SolverData> data_;
};

}  // namespace tauten

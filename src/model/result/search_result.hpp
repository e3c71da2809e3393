// This file holds what a search gives back.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "util/integer.hpp"
#include "util/ticks.hpp"

namespace tauten::core {

/// A solution is one of the user's model, and has passed the checker.
struct Solution {
  std::vector<Int> values;
  std::vector<Int> objective;  // a value for each term of the model's objective

  // These say how it came about, and are not kept in checkpoints or sent to other ranks.

  std::string_view subsolver{};  // a name that lives for ever, or empty
  double seconds = 0;
  std::optional<Int> bound{};  // on the first term, at that time
};

/// An event is a better solution or a better bound. Without an objective, it is any solution.
struct SearchEvent {
  bool is_solution = false;
  double seconds = 0;
  std::uint64_t solutions = 0;
  std::vector<Int> objective;  // of the incumbent, if there is one

  /// The bound is on the term of this stage of a lexicographic search.
  std::size_t stage = 0;
  std::optional<Int> bound;
  std::string_view subsolver;
};

/// These say what one sub-solver has cost and found.
struct SubSolverStatistics {
  std::uint64_t slices = 0;
  Ticks ticks = 0;
  std::uint64_t failures = 0;
  std::uint64_t solutions = 0;
  std::uint64_t bounds = 0;  // the slices that improved the bound, or ended the search in a proof
};

/// The statistics are plain bytes, so that ranks can send them.
struct SearchStatistics {
  std::uint64_t nodes = 0;
  std::uint64_t failures = 0;
  std::uint64_t propagations = 0;
  std::uint64_t restarts = 0;
  std::uint64_t learnt = 0;
  std::uint64_t peak_depth = 0;
  std::uint64_t variables = 0;
  std::uint64_t literals = 0;
  std::uint64_t propagators = 0;
  std::uint64_t cliques = 0;
  std::uint64_t pivots = 0;
  std::uint64_t cuts = 0;
  double setup_seconds = 0;
  Ticks ticks = 0;

  /// They are in the order of the table of sub-solvers.
  std::array<SubSolverStatistics, 32> subsolvers{};

  /// Adds those of another engine. Work adds up; sizes are those of the larger engine.
  void add(const SearchStatistics& other);
};

struct SearchResult {
  /// It is proved that there is no solution, no other one, or no better one.
  bool exhausted = false;

  /// The search ended within the representable values, but open domains go on beyond them.
  bool open_ended = false;
  std::uint64_t solutions = 0;
  std::optional<Solution> last;

  /// It is proved that no solution has a better first term of the objective than this.
  std::optional<Int> bound;
  SearchStatistics statistics;
};

}  // namespace tauten::core

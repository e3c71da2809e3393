// A search plan says how a model asks to be searched. Nothing here changes its solutions.
#pragma once

#include <cstdint>
#include <vector>

#include "model/term.hpp"

namespace tauten::core {

enum class VariableChoice : std::uint8_t {
  input_order,
  first_fail,
  anti_first_fail,
  smallest,
  largest,
  smallest_largest,  // the least upper bound
  largest_smallest,  // the greatest lower bound
  occurrence,
  most_constrained,
  max_regret,
  dom_w_deg,
  impact,
  random,
};

enum class ValueChoice : std::uint8_t {
  min,
  max,
  middle,
  median,
  random,
  split,
  reverse_split,
  split_random,
  interval,
  exclude_min,
  exclude_max,
  exclude_median,
  exclude_random,
};

struct SearchPhase {
  Terms terms;
  VariableChoice variable = VariableChoice::input_order;
  ValueChoice value = ValueChoice::min;
};

struct RestartPlan {
  enum class Kind : std::uint8_t { unspecified, none, constant, linear, geometric, luby };

  Kind kind = Kind::unspecified;
  Int scale = 100;  // in failures
  double base = 1.5;
};

struct Hint {
  Term term;
  Int value = 0;
};

struct SearchPlan {
  std::vector<SearchPhase> phases;
  RestartPlan restarts;
  std::vector<Hint> warm_start;

  /// These are the variables for LNS. At each restart, each keeps its value in the incumbent with a
  /// probability of `keep_percent`.
  Terms neighbourhood;
  int keep_percent = 0;

  /// The phases are then one search of the portfolio, unless learning is off.
  bool advisory = false;

  /// A search that is given no hint of its own starts from this one.
  std::vector<Hint> hint{};
};

}  // namespace tauten::core

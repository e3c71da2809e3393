// Each option is declared here, once. The command makes its flags from this table, the library
// copies its options by it, and the Python package checks its keywords against it.
//
// An option is a member of the same name in the options of each question that takes it.
#pragma once

#include <cstdint>
#include <string_view>

namespace tauten::detail {

struct Option {
  enum Question : std::uint8_t { kPropagate = 1, kSolve = 2, kExplain = 4, kCount = 8 };

  /// The kind gives the type and the range.
  enum class Kind : std::uint8_t {
    flag,
    number,    // from 0 to 2^64 - 1
    threads,   // 0 is one for each core
    duration,  // the command takes milliseconds, and Python takes seconds
    seconds,   // above 0, and at most 10^9
    bytes,
    path,
    fraction,  // from 0 to 1
    amount     // 0 or more
  };

  std::string_view name;
  Kind kind;
  unsigned questions;

  /// A flag that begins with `--no-` turns the option off. Without any, the command has its own
  /// way.
  std::string_view flags;
  std::string_view placeholder;
  std::string_view help;
};

/// Calls `visit(member, option)` for each option. `member(options)` is a reference to the option in
/// any structure that has it, and cannot be called with any other.
template <class Visit>
void for_each_option(const Visit& visit) {
  using enum Option::Question;
  using enum Option::Kind;
  constexpr unsigned kAll = kPropagate | kSolve | kExplain | kCount;

#define TAUTEN_OPTION(member, ...)                                                  \
  visit([](auto& options) -> decltype((options.member)) { return options.member; }, \
        Option{#member, __VA_ARGS__})

  TAUTEN_OPTION(all_solutions, flag, kSolve, "-a,--all-solutions", "",
                "Give every solution, or every improving one");
  TAUTEN_OPTION(solution_limit, number, kSolve, "-n,--num-solutions", "K",
                "Stop after so many solutions; 0 is no limit");
  TAUTEN_OPTION(free_search, flag, kSolve, "-f,--free-search", "",
                "Interleave the model's own search with all sub-solvers");
  TAUTEN_OPTION(learning, flag, kSolve, "--no-learning", "",
                "Clause learning and restarts; without them the search is depth-first");
  TAUTEN_OPTION(gap, fraction, kSolve, "--gap", "FRACTION",
                "Stop when the objective is this close to its bound; 0.01 is 1%");
  TAUTEN_OPTION(absolute_gap, amount, kSolve, "--absolute-gap", "AMOUNT",
                "Stop when the objective is within so much of its bound");
  TAUTEN_OPTION(level, number, kPropagate, "--level", "M",
                "How many constraints relational joins at a time");
  TAUTEN_OPTION(output, path, kPropagate, "-o,--output", "FILE",
                "Write the reduced, equivalent problem: XCSP3, a network, or else JSON");
  TAUTEN_OPTION(seed, number, kSolve | kExplain | kCount, "-r,--random-seed", "SEED",
                "Seed of the random choices");
  TAUTEN_OPTION(threads, threads, kPropagate | kSolve | kCount, "-p,--parallel", "THREADS",
                "Work on so many threads");
  TAUTEN_OPTION(deterministic, flag, kSolve | kCount, "--deterministic", "",
                "The same output for the same seed and threads");
  TAUTEN_OPTION(checkpoint, path, kSolve | kCount, "--checkpoint", "FILE",
                "Save the state of the search there");
  TAUTEN_OPTION(checkpoint_seconds, seconds, kSolve | kCount, "--checkpoint-seconds", "S",
                "The time between checkpoints");
  TAUTEN_OPTION(resume, flag, kSolve | kCount, "--resume", "", "Go on from the checkpoint");
  TAUTEN_OPTION(time_limit, duration, kAll, "-t,--time-limit", "MS",
                "Stop this long after starting");
  TAUTEN_OPTION(memory_limit, bytes, kAll, "--memory-limit", "SIZE",
                "Bound the memory of the work; without it, tables take at most 4 GiB");
  TAUTEN_OPTION(report, flag, kPropagate | kSolve | kExplain, "", "",
                "Make one HTML page of the result");

#undef TAUTEN_OPTION
}

}  // namespace tauten::detail

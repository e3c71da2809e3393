// These commands on wcsp and UAI files work on the tables themselves.
#pragma once

#include "app/weighted_problem.hpp"
#include "cli/invocation.hpp"
#include "tauten/factors.hpp"
#include "util/io/json.hpp"

namespace tauten::core::cli {

/// Returns the file that was given, or else the one beside a UAI file, or else an empty string.
std::string evidence_file(const Options& options, Language language);

/// Throws std::invalid_argument on an option that does not apply. Looks for evidence beside a UAI
/// file.
WeightedProblem read_weighted(Invocation& invocation, ProblemFiles& files);

/// If this is false, the command takes the problem as a Model.
bool works_on_tables(const Options& options, Language language);

/// Applies the assumptions, answers, and ends the process.
[[noreturn]] void run_weighted(Invocation& invocation, WeightedProblem& problem);

[[noreturn]] void solve_weighted(Invocation& invocation, const WeightedProblem& problem,
                                 const Indices& order);
[[noreturn]] void count_probability(Invocation& invocation, const WeightedProblem& problem,
                                    const Indices& order);
[[noreturn]] void propagate_costs(Invocation& invocation, const WeightedProblem& problem);

/// Writes 15 digits, which leaves out most of the noise of rounding.
std::string real_text(double number);

inline std::string name_of(std::size_t variable) {
  return "x[" + std::to_string(variable) + ']';
}

}  // namespace tauten::core::cli

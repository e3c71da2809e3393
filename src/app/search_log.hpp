#pragma once

#include "model/options.hpp"

namespace tauten::core {

/// Returns the objective as the user knows it: one number, or several between brackets.
std::string objective_text(const Objective& objective, const std::vector<Int>& values);

/// Makes the options send a line to their log for each better solution and each better bound. The
/// objective must outlive them.
void log_events(const Objective& objective, SolverOptions& options);

/// Logs the status, the time, and what each sub-solver did.
void log_summary(const Objective& objective, const SolverOptions& options,
                 const SearchResult& result, double seconds);

}  // namespace tauten::core

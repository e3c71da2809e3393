#include "app/search_log.hpp"

#include <fmt/format.h>

#include "app/answers.hpp"

namespace tauten::core {
namespace {

std::string standing_text(const Objective& objective, const std::vector<Int>& values,
                          std::size_t stage, std::optional<Int> bound) {
  std::string text;
  if (!values.empty()) text += ", best " + objective_text(objective, values);
  if (!bound) return text;
  std::vector<Int> bounds(objective.terms.size(), *bound);
  text += ", bound " + in_file_units(objective.units, objective.shown(bounds)[stage]).text();
  if (!values.empty())
    text +=
        fmt::format(", gap {:.2f}%", 100 * relative_gap(objective.units, values[stage], *bound));
  return text;
}

}  // namespace

std::string objective_text(const Objective& objective, const std::vector<Int>& values) {
  std::vector<std::string> texts;
  for (const Int value : objective.shown(values))
    texts.push_back(in_file_units(objective.units, value).text());
  return texts.size() == 1 ? texts[0] : fmt::format("({})", fmt::join(texts, ", "));
}

void log_events(const Objective& objective, SolverOptions& options) {
  if (!options.on_log) return;
  options.on_event = [&objective, log = options.on_log,
                      next = std::move(options.on_event)](const SearchEvent& event) {
    if (next) next(event);
    log(fmt::format("{} at {:.3f} s{}{}{}",
                    event.is_solution ? fmt::format("solution {}", event.solutions) : "new bound",
                    event.seconds,
                    standing_text(objective, event.objective, event.stage, event.bound),
                    event.subsolver.empty() ? "" : ", by ", event.subsolver));
  };
}

void log_summary(const Objective& objective, const SolverOptions& options,
                 const SearchResult& result, double seconds) {
  if (!options.on_log) return;
  for (const SolveStatistics::SubSolver& own :
       public_statistics(result.statistics, seconds).subsolvers) {
    options.on_log(
        fmt::format("sub-solver {}: {:.3f} deterministic seconds, {} solutions, {} bounds",
                    own.name, own.deterministic_seconds, own.solutions, own.bounds));
  }
  const std::vector<Int> values = result.last ? result.last->objective : std::vector<Int>();
  options.on_log(fmt::format("{} after {:.3f} s{}, {} solutions, {} failures",
                             to_string(status_of(objective.goal, result)), seconds,
                             standing_text(objective, values, 0, result.bound), result.solutions,
                             result.statistics.failures));
}

}  // namespace tauten::core

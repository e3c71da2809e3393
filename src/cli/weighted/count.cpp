#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/weighted/problem.hpp"

namespace tauten::core::cli {
namespace {

[[noreturn]] void leave_unsummed(Invocation& invocation, double seconds) try {
  std::string out;
  JsonWriter json(out);
  json.open('{').key("status").text("unknown").key("stats").open('{');
  json.key("applications").integer(0).key("seconds").decimal(seconds).close('}').close('}');
  invocation.console.print(invocation.options.json ? out + '\n'
                                                   : "unknown: stopped without a result\n");
  leave(ExitStatus::answer);
} catch (...) {
  leave_with_error(invocation.console);
}

std::vector<double> normalised(const detail::Column& column) {
  const ProbabilityColumn& parts = ProbabilityColumn::of(column);
  double largest = parts[0].log();
  for (std::size_t k = 1; k < parts.size(); ++k) largest = std::max(largest, parts[k].log());
  std::vector<double> shares;
  double sum = 0;
  for (std::size_t k = 0; k < parts.size(); ++k)
    sum += shares.emplace_back(std::exp(parts[k].log() - largest));
  for (double& share : shares) share /= sum;
  return shares;
}

void print_probability_json(Console& console, const detail::Eliminated& found, double total,
                            double seconds) {
  std::string out;
  JsonWriter json(out);
  json.open('{').key("status").text(std::isinf(total) ? "unsatisfiable" : "satisfiable");
  json.key("log_partition");
  std::isinf(total) ? json.null() : json.number(real_text(total));
  if (!found.marginals.empty()) {
    json.key("marginals").open('{');
    for (std::size_t k = 0; k < found.marginals.size(); ++k) {
      json.key(name_of(k)).open('[');
      for (const double share : normalised(*found.marginals[k])) json.number(real_text(share));
      json.close(']');
      console.print_if_long(out);
    }
    json.close('}');
  }
  json.key("stats").open('{').key("applications").integer(found.applications);
  json.key("seconds").decimal(seconds).key("width").integer(found.width).close('}').close('}');
  console.print(out + '\n');
}

void print_probability_text(Console& console, const detail::Eliminated& found, double total) {
  std::string out = fmt::format("log_partition {}\n", real_text(total));
  for (std::size_t k = 0; k < found.marginals.size(); ++k) {
    out += fmt::format("{} {:.6g}\n", name_of(k), fmt::join(normalised(*found.marginals[k]), " "));
    console.print_if_long(out);
  }
  console.print(out);
}

}  // namespace

void count_probability(Invocation& invocation, const WeightedProblem& problem,
                       const Indices& order) {
  const Options& options = invocation.options;
  const EliminateOptions settings{.order = order,
                                  .marginals = options.marginals,
                                  .memory_limit = invocation.watchdog.grant(options.table_bytes()),
                                  .stop = invocation.watchdog.token(),
                                  .seed = options.seed,
                                  .threads = options.threads};
  const Clock::time_point start = Clock::now();
  const auto give_up = [&] { leave_unsummed(invocation, seconds_since(start)); };
  detail::Eliminated found = invocation.unless_stopped(
      [&] { return detail::eliminate(problem.factors, settings); }, give_up);
  if (!found.total) give_up();
  const double total = ProbabilityColumn::of(*found.total)[0].log();
  if (std::isinf(total) && options.marginals) {
    invocation.console.warn("every assignment has probability 0, so there are no marginals");
    found.marginals.clear();
  }
  if (options.json) {
    print_probability_json(invocation.console, found, total, seconds_since(start));
  } else {
    print_probability_text(invocation.console, found, total);
  }
  leave(ExitStatus::answer);
}

}  // namespace tauten::core::cli

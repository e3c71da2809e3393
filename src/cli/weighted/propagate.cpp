#include <fmt/format.h>

#include <algorithm>

#include "cli/weighted/problem.hpp"
#include "graphical/search/optimise.hpp"

namespace tauten::core::cli {
namespace {

class CostReport {
 public:
  CostReport(Invocation& invocation, const detail::Factors& factors, weighted::MovedCosts moved,
             double seconds)
      : options_(invocation.options),
        console_(invocation.console),
        moved_(std::move(moved)),
        top_(CostColumn::of(*factors.kind).semiring().top),
        seconds_(seconds) {
    moved_.unary.resize(factors.sizes.size());
    for (std::size_t k = 0; k < factors.sizes.size(); ++k) {
      std::vector<Int>& costs = moved_.unary[k];
      if (!feasible()) costs.assign(factors.sizes[k], top_);
      values_ += costs.size();
      left_ +=
          costs.size() - static_cast<std::size_t>(std::count(costs.begin(), costs.end(), top_));
    }
  }

  void print_text() const {
    std::string out = feasible() && !options_.summary ? list_costs() : "";
    out += feasible()
               ? fmt::format("fixpoint: no solution costs less than {}; {} of {} values left\n",
                             moved_.constant, left_, values_)
               : "inconsistent: the problem has no solution\n";
    console_.print(fmt::format("{}EDAC applied {} functions in {:.3f} s{}\n", out,
                               moved_.applications, seconds_,
                               feasible() ? "; its fixpoint is not unique" : ""));
  }

  void print_json() const {
    std::string out;
    JsonWriter json(out);
    json.open('{').key("status").text(feasible() ? "fixpoint" : "inconsistent");
    json.key("algorithm").text(options_.algorithm).key("size").integer(left_);
    json.key("skipped").integer(0).key("bound").integer(moved_.constant);
    if (!options_.summary) {
      write_lists(json.key("domains"), out, [&](const std::vector<Int>& costs) {
        for (auto end = costs.begin();;) {
          const auto first = std::find_if(end, costs.end(), [&](Int cost) { return cost != top_; });
          if (first == costs.end()) break;
          end = std::find(first, costs.end(), top_);
          json.open('[').integer(first - costs.begin()).integer(end - costs.begin() - 1).close(']');
        }
      });
      write_lists(json.key("unary_costs"), out, [&](const std::vector<Int>& costs) {
        for (const Int cost : costs) cost == top_ ? json.null() : json.integer(cost);
      });
    }
    json.key("stats").open('{').key("applications").integer(moved_.applications);
    json.key("seconds").decimal(seconds_).close('}').close('}');
    console_.print(out + '\n');
  }

 private:
  [[nodiscard]] bool feasible() const { return moved_.constant < top_; }

  template <class Write>
  void write_lists(JsonWriter& json, std::string& out, const Write& write) const {
    json.open('{');
    for (std::size_t k = 0; k < moved_.unary.size(); ++k) {
      json.key(name_of(k)).open('[');
      write(moved_.unary[k]);
      json.close(']');
      console_.print_if_long(out);
    }
    json.close('}');
  }

  /// Lists the variables that have a unary cost, with `-` for a value that is ruled out.
  [[nodiscard]] std::string list_costs() const {
    constexpr std::size_t kMostVariables = 40;
    constexpr std::size_t kMostCosts = 16;
    std::string out;
    std::size_t listed = 0;
    for (std::size_t k = 0; k < moved_.unary.size(); ++k) {
      const std::vector<Int>& costs = moved_.unary[k];
      if (*std::max_element(costs.begin(), costs.end()) == 0 || ++listed > kMostVariables) continue;
      out += name_of(k) + "  costs";
      for (std::size_t value = 0; value < std::min(costs.size(), kMostCosts); ++value) {
        out += costs[value] == top_ ? " -" : fmt::format(" {}", costs[value]);
      }
      out += costs.size() > kMostCosts ? " ...\n" : "\n";
    }
    if (listed > kMostVariables)
      out += fmt::format("and {} more; --json lists all\n", listed - kMostVariables);
    return out.empty() ? out : out + '\n';
  }

  const Options& options_;
  Console& console_;
  weighted::MovedCosts moved_;
  Int top_;
  double seconds_;
  std::size_t values_ = 0;
  std::size_t left_ = 0;
};

}  // namespace

void propagate_costs(Invocation& invocation, const WeightedProblem& problem) {
  if (invocation.options.threads > 1) invocation.console.warn("costs are moved on one thread");
  const Clock::time_point start = Clock::now();
  weighted::MovedCosts moved = weighted::move_costs(problem.factors, invocation.watchdog.token());
  const CostReport report(invocation, problem.factors, std::move(moved), seconds_since(start));
  invocation.options.json ? report.print_json() : report.print_text();
  leave(ExitStatus::answer);
}

}  // namespace tauten::core::cli

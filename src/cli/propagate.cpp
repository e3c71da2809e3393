#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "app/answers.hpp"
#include "app/model_output.hpp"
#include "app/questions.hpp"
#include "cli/by_name.hpp"
#include "cli/closure_report.hpp"
#include "cli/commands.hpp"
#include "cli/invocation.hpp"
#include "cli/job.hpp"
#include "tauten/error.hpp"
#include "util/io/json.hpp"
#include "util/io/output_file.hpp"

namespace tauten::core::cli {
namespace {

SolverOptions propagation_options(Invocation& invocation, const Model& model) {
  const Options& options = invocation.options;
  Console& console = invocation.console;
  SolverOptions result = invocation.solver_options();
  if (options.threads > 1 && options.algorithm != "pc2") {
    console.warn(fmt::format("{} runs on one thread; only pc2 takes more", options.algorithm));
  }
  result.on_progress = [&console](const SearchStatistics& so_far) {
    console.show_progress(fmt::format("{} functions applied", so_far.propagations));
  };
  check_level(options.algorithm, options.level);
  if (!options.order_names) return result;
  result.min_fill = options.order_names == "min-fill";
  if (!result.min_fill) result.order = parse_order(model, *options.order_names);
  const auto algorithm = find_algorithm(options.algorithm);
  if (!algorithm || (!consistency::is_directional(*algorithm) &&
                     algorithm != consistency::Algorithm::relational)) {
    console.warn(fmt::format("the result of {} does not depend on --order", options.algorithm));
  }
  return result;
}

void add_skipped(Closure& closure, const std::vector<std::uint32_t>& more) {
  std::vector<std::uint32_t> all;
  std::set_union(closure.skipped.begin(), closure.skipped.end(), more.begin(), more.end(),
                 std::back_inserter(all));
  closure.skipped = std::move(all);
}

[[noreturn]] void leave_without_closure(Invocation& invocation) try {
  const Options& options = invocation.options;
  if (!options.output.empty()) throw LimitError("stopped while reading; nothing is written");
  invocation.refuse_missing_report();
  std::string out;
  JsonWriter json(out);
  json.open('{').key("status").text("unknown").key("algorithm").text(options.algorithm).close('}');
  invocation.console.print(options.json ? out + '\n' : "unknown: stopped without a result\n");
  leave(ExitStatus::answer);
} catch (...) {
  leave_with_error(invocation.console);
}

void refuse_what_ranks_cannot_do(const Options& options) {
  if (options.algorithm != "pc2") {
    throw std::invalid_argument(fmt::format(
        "{} does not run on ranks; propagate --mpi needs --algorithm pc2", options.algorithm));
  }
  if (options.files.front() == "-") {
    throw std::invalid_argument("--mpi needs a file, since only rank 0 gets standard input");
  }
}

[[noreturn]] void propagate_file(Invocation& invocation) {
  const Options& options = invocation.options;
  const auto give_up = [&] { leave_without_closure(invocation); };
  Loaded loaded = invocation.load(true, give_up);
  Model& model = loaded.model;
  declare_named_variables(model);
  SolverOptions settings = propagation_options(invocation, model);
  settings.output_as_json = !loaded.is_xcsp3 && !names_xcsp3(options.output);
  require_same_input(loaded.digest.value_or(loaded.model.constraints.size()));
  if (job() != nullptr && job()->rank() != 0) {
    settings.output.clear();
    settings.report = false;
    ask_propagate(model, options.algorithm, settings, job());
    leave(ExitStatus::answer);
  }

  // The file is opened first, so that a bad path does not cost the user a long run.
  std::optional<OutputFile> page;
  if (options.report) page.emplace(*options.report_file);

  // Giving up would leave a temporary file behind.
  std::optional<Watchdog::Backstop> backstop;
  if (options.output.empty() && !page) backstop.emplace(invocation.watchdog, give_up);
  Reply<Closure> reply = ask_propagate(model, options.algorithm, settings, job());
  backstop.reset();
  Closure& closure = reply.result;
  add_skipped(closure, loaded.unused);
  const ClosureReport report{options, model, closure, reply.seconds};
  invocation.console.clear_progress();
  invocation.console.log(
      fmt::format("{} applied {} functions", options.algorithm, closure.applications));
  if (options.json) {
    report.print_json(invocation.console);
  } else if (options.output != "-") {
    report.print_text(invocation.console);
  }
  if (page) write_whole(*page, reply.report);
  leave(ExitStatus::answer);
}

}  // namespace

void run_propagate(Invocation& invocation) try {
  if (invocation.options.mpi) refuse_what_ranks_cannot_do(invocation.options);
  propagate_file(invocation);
} catch (const ranks::Departure& departure) {
  if (departure.status() != 0) throw;
  leave_without_closure(invocation);
}

}  // namespace tauten::core::cli

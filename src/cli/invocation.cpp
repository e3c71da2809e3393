#include "cli/invocation.hpp"

#include <fmt/core.h>

#include <csignal>
#include <cstdlib>
#include <new>
#include <stdexcept>
#include <system_error>

#include "app/answers.hpp"
#include "cli/by_name.hpp"
#include "cli/commands.hpp"
#include "cli/heap.hpp"
#include "cli/job.hpp"
#include "cli/overwrites.hpp"
#include "cli/registration.hpp"
#include "cli/weighted/problem.hpp"
#include "cli/workers.hpp"
#include "formats/xcsp3/printer.hpp"
#include "tauten/error.hpp"

namespace tauten::core::cli {
namespace {

ExitStatus report_current_error(Console& console) {
  const auto report = [&](ExitStatus status, std::string_view message) {
    console.error(message);
    leave_job(static_cast<int>(status), message);
    return status;
  };
  try {
    throw;
  } catch (const ranks::Departure& departure) {
    if (departure.status() == 0) return report(ExitStatus::limit, "another rank was stopped");
    return report(static_cast<ExitStatus>(departure.status()), departure.what());
  } catch (const ClosedPipe&) {
    console.clear_progress();
    return ExitStatus::answer;
  } catch (const std::invalid_argument& error) {
    return report(ExitStatus::bad_usage, fmt::format("{} (see --help)", error.what()));
  } catch (const std::bad_alloc&) {
    return report(ExitStatus::limit, "out of memory");
  } catch (const LimitError& error) {
    return report(ExitStatus::limit, error.what());
  } catch (const std::system_error& error) {
    return report(ExitStatus::limit, error.what());
  } catch (const InternalError& error) {
    return report(ExitStatus::internal, fmt::format("a fault in tauten: {}", error.what()));
  } catch (const Error& error) {
    return report(ExitStatus::bad_input, error.what());
  } catch (const std::exception& error) {
    return report(ExitStatus::internal, fmt::format("a fault in tauten: {}", error.what()));
  } catch (...) {
    return report(ExitStatus::internal, "a fault in tauten");
  }
}

void refuse_misplaced_options(const Options& options, const ProblemFiles& files) {
  const Language language = files.language();
  if (language != Language::uai && (options.evidence || options.marginals)) {
    throw std::invalid_argument(
        fmt::format("{} is for UAI files only", options.evidence ? "--evidence" : "--marginals"));
  }
  if (options.hint_file && (files.has_networks() || is_weighted(language)))
    throw std::invalid_argument("--hint does not apply to networks, or to wcsp and UAI files");
  if (files.has_networks()) return;
  if (options.calculus || is_for_networks_only(options.algorithm)) {
    throw std::invalid_argument((options.calculus ? "--calculus" : options.algorithm) +
                                " is for networks only");
  }
  if (options.command == Command::solve && options.order_names && !is_weighted(language)) {
    throw std::invalid_argument("solve takes --order for wcsp and UAI files only");
  }
  if (!options.output.empty() && is_weighted(language)) {
    throw UnsupportedError(options.files.front(), 0,
                           "--output cannot write the tables of a wcsp or UAI file");
  }
}

/// Where a small limit only makes the work slower, it does not keep the problem from being read.
std::uint64_t room_for_problem(const Options& options, bool slows_only) {
  constexpr std::uint64_t kLeast = std::uint64_t{256} << 20;
  return std::max(options.table_bytes(), slows_only ? kLeast : 0);
}

Loaded load_weighted(Invocation& invocation, ProblemFiles& files,
                     std::optional<Watchdog::Backstop>& backstop) {
  const Options& options = invocation.options;
  const ReadOptions reading{.stop = invocation.watchdog.token(),
                            .memory_limit = room_for_problem(options, true)};
  files.set_memory_limit(reading.memory_limit);
  WeightedProblem problem = read_weighted(invocation, files);
  if (works_on_tables(options, files.language())) {
    backstop.reset();
    run_weighted(invocation, problem);
  }
  if (options.command == Command::propagate) return hard_part(problem, reading);
  return {exact_model(problem, reading)};
}

[[noreturn]] void run_command(const Options& options, Console& console, Watchdog& watchdog) {
  Invocation invocation{options, console, watchdog};
  const std::string& path = options.files.front();
  const bool looks_flat =
      path.find(".fzn") != std::string::npos || path.find(".mzn") != std::string::npos;
  if (looks_flat) invocation.format = Format::flatzinc;
  if (options.language) invocation.format = format_of(*options.language);
  try {
    if (options.command == Command::solve) run_solve(invocation);
    if (options.command == Command::explain) run_explain(invocation);
    if (options.command == Command::count) run_count(invocation);
    run_propagate(invocation);
  } catch (const UnsupportedError& error) {
    const bool competition = invocation.format == Format::xcsp3 || invocation.format == Format::opb;
    if (competition && !options.json && options.output != "-" &&
        options.command != Command::count) {
      const std::string_view cause = error.what();
      console.print(fmt::format("c {}\n{}", cause.substr(0, cause.find_first_of("\r\n")),
                                xcsp3_status_line(Xcsp3Status::unsupported)));
    }
    throw;
  }
}

}  // namespace

void leave(ExitStatus status) {
  std::_Exit(leave_job(static_cast<int>(status)));
}

void leave_with_error(Console& console) {
  leave(report_current_error(console));
}

void write_whole(OutputFile& file, std::string_view text) {
  as_resource([&] {
    file.write(text);
    file.commit();
  });
}

SolverOptions Invocation::solver_options() const {
  SolverOptions given = options;
  if (const auto limit = std::exchange(given.time_limit, std::nullopt)) {
    const std::chrono::duration<double> spent(console.seconds());
    given.deadline = Clock::now() + *limit - std::chrono::duration_cast<Clock::duration>(spent);
  }
  given.stop = watchdog.token();
  given.budget = watchdog.budget();
  return given;
}

void Invocation::refuse_missing_report() const {
  if (options.report) throw LimitError("stopped while reading; no report is written");
}

Loaded Invocation::load(bool own_variables, const std::function<void()>& give_up) {
  std::optional<Watchdog::Backstop> backstop;
  const bool explaining = options.command == Command::explain;
  const Origins origins = explaining                                  ? Origins::separable
                          : options.report || !options.output.empty() ? Origins::noted
                                                                      : Origins::none;
  try {
    ProblemFiles files(
        options.files, options.language,
        {.stop = watchdog.token(),
         .warn = [this](const std::string& message) { console.warn(message); },
         .memory_limit = room_for_problem(options, options.command == Command::count),
         .origins = origins,
         .digest = options.uses_mpi_or_checkpoint(),
         .resumed_digest = resumed_digest(options)});
    format = format_of(files.language());
    refuse_misplaced_options(options, files);
    refuse_overwrites(options, files.language());
    // The other algorithms do not search, and refuse beforehand what would be too large.
    if (options.command != Command::propagate || options.algorithm == kExactAlgorithm) {
      watchdog.stop_at(room_for_problem(
          options, options.command == Command::count || is_weighted(files.language())));
    }
    if (files.has_networks()) run_networks(*this, files);
    // Giving up on MiniZinc would leave its temporary files behind.
    if (files.language() != Language::minizinc) backstop.emplace(watchdog, give_up);
    Loaded loaded =
        is_weighted(files.language())
            ? load_weighted(*this, files, backstop)
            : files.read(own_variables || !options.assumptions.empty() || options.hint_file);
    // Only a saved model says which conventions its answers follow.
    if (files.language() == Language::json) format = loaded.model.format;
    if (explaining && !loaded.model.separable) {
      throw UnsupportedError(options.files.front(), 0,
                             "this was saved from MiniZinc with its constraints folded together; "
                             "explain the MiniZinc model");
    }
    if (!explaining) assume(loaded.model, options.assumptions);
    console.log(fmt::format("read {} variables and {} constraints", loaded.model.variables.size(),
                            loaded.model.constraints.size()));
    return loaded;
  } catch (const Interrupted&) {
    backstop.reset();
    give_up();
    throw;
  }
}

void run(const std::vector<std::string>& arguments) {
  const Clock::time_point start = Clock::now();
  // These would kill us in silence where a failed write can be explained.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  Console console(start);
  std::optional<Watchdog> watchdog;
  try {
    join_job(arguments);
    const Options options = parse_options(arguments);
    if (options.command == Command::print_text || options.command == Command::register_minizinc) {
      console.print(options.command == Command::print_text ? options.text
                                                           : register_with_minizinc());
      leave(ExitStatus::answer);
    }
    console.set_verbose(options.verbose);
    prepare_heap_for(options.files);
    watchdog.emplace(console,
                     options.time_limit ? std::optional(start + *options.time_limit) : std::nullopt,
                     options.memory_limit);
    run_command(options, console, *watchdog);
  } catch (...) {
    leave_with_error(console);
  }
}

}  // namespace tauten::core::cli

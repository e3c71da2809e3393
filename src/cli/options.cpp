#include "cli/options.hpp"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <stdexcept>

#include "app/answers.hpp"
#include "cli/table_flags.hpp"
#include "util/bits/target.hpp"

namespace tauten::core::cli {
namespace {

Options printing(std::string text) {
  Options options;
  options.text = std::move(text);
  return options;
}

void add_shared_options(CLI::App& command, Options& options) {
  command
      .add_option("files", options.files,
                  "XCSP3, FlatZinc, MPS, LP, OPB, CP-SAT, JSON, wcsp, UAI, a network, or MiniZinc "
                  "and its data; - is standard input")
      ->type_name("FILE")
      ->required();
  add_valued(command, "--format", "NAME",
             "xcsp3, flatzinc, minizinc, mps, lp, opb, cpsat, json, wcsp, uai, csv, gqr or dimacs "
             "[by content]",
             [&](const std::string& name) { options.language = language_named(name); });
  command
      .add_option("--assume", options.assumptions, "Narrow a domain first: 'x[2]=3', !=, <=, >=")
      ->type_name("FACT")
      ->allow_extra_args(false);
  add_valued(command, "--calculus", "NAME",
             "allen, rcc8, point, or the file of a definition [by content]",
             [&](const std::string& name) { options.calculus = name; });
  add_valued(command, "--evidence", "FILE", "Of a UAI file, or none [its name and .evid]",
             [&](const std::string& path) {
               if (path.empty()) throw std::invalid_argument("--evidence takes a file, or none");
               options.evidence = path;
             });
  command.add_flag("--json", options.json, "Print one JSON object");
  command.add_flag("--summary", options.summary, "Leave out domains, relations and solutions");
  if (command.get_name() != "count") {
    add_valued(command, "--report", "FILE", "Write the result as one HTML page",
               [&](const std::string& path) { options.report_file = path; });
  }
  command.add_flag("-v,--verbose", options.verbose, "Log each step on standard error");
}

void add_propagate_options(CLI::App& command, Options& options) {
  options.algorithm = kNativeAlgorithm;
  add_valued(command, "--algorithm", "NAME", algorithm_names() + ", minimal, ppc [native]",
             [&](const std::string& name) {
               if (!is_for_networks_only(name)) find_algorithm(name);
               options.algorithm = name;
             });
  add_valued(command, "--order", "LIST",
             "Variables as a,b,c, or min-fill; for networks also min-degree",
             [&](const std::string& list) { options.order_names = list; });
  command.add_flag("--deterministic", options.deterministic,
                   "Propagation always gives the same output");
}

void add_explain_options(CLI::App& command, Options& options) {
  add_valued(command, "--why", "FACT", "Show what forces a fact such as 'x[2]!=3', and how",
             [&](const std::string& fact) { options.why = fact; });
  command.add_flag("--fix", options.fix, "Show which constraints or assumptions to drop");
}

void add_count_options(CLI::App& command, Options& options) {
  command.add_flag("--marginals", options.marginals,
                   "For a UAI file: the probability of each value");
  add_valued(command, "--order", "LIST", "For elimination: variables as a,b,c, or [min-fill]",
             [&](const std::string& list) { options.order_names = list; });
}

void add_solve_options(CLI::App& command, Options& options) {
  command.add_flag("-i,--intermediate", options.intermediate, "Print every improving solution");
  command.add_flag("-s,--statistics", options.statistics, "Print statistics");
  add_valued(command, "--hint", "FILE", "Start from the solution that --json has printed",
             [&](const std::string& path) {
               if (path.empty()) throw std::invalid_argument("--hint takes the name of a file");
               options.hint_file = path;
             });
  add_valued(command, "--order", "LIST",
             "For a wcsp or UAI file: variables as a,b,c, or [min-fill]",
             [&](const std::string& list) { options.order_names = list; });
}

}  // namespace

Options parse_options(const std::vector<std::string>& arguments) {
  Options options;
  CLI::App app("tauten propagates and solves constraint problems.", "tauten");
  app.get_formatter()->column_width(32);
  app.require_subcommand(0, 1);
  CLI::App& propagate = *app.add_subcommand("propagate", "Show what is left without search");
  CLI::App& solve = *app.add_subcommand("solve", "Find a solution, all of them, or the best");
  CLI::App& explain = *app.add_subcommand("explain", "Show which constraints conflict");
  CLI::App& count = *app.add_subcommand("count", "Count the solutions, or sum the probabilities");
  bool registers = false;
  app.add_flag("--register-minizinc", registers, "Make this solver known to MiniZinc and its IDE");
  add_count_options(count, options);
  add_explain_options(explain, options);
  add_propagate_options(propagate, options);
  add_solve_options(solve, options);
  add_table_flags(propagate, detail::Option::kPropagate, options);
  add_table_flags(solve, detail::Option::kSolve, options);
  add_table_flags(explain, detail::Option::kExplain, options);
  add_table_flags(count, detail::Option::kCount, options);
  for (CLI::App* command : {&propagate, &solve, &count})
    command->add_flag("--mpi", options.mpi, "Share the work among the ranks of mpirun");
  for (CLI::App* command : {&propagate, &solve, &explain, &count})
    add_shared_options(*command, options);
  for (CLI::App* command : {&app, &propagate, &solve, &explain, &count}) {
    command->set_version_flag("--version", fmt::format("tauten {} (vector target {})",
                                                       TAUTEN_VERSION, bits::target_name()));
  }

  const std::string first = arguments.empty() ? "-" : arguments.front();
  if (!first.starts_with('-') && first != "propagate" && first != "solve" && first != "explain" &&
      first != "count") {
    throw std::invalid_argument(
        fmt::format("there is no command '{}'; choose propagate, solve, explain or count", first));
  }
  try {
    app.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::CallForHelp&) {
    return printing(app.help());
  } catch (const CLI::CallForVersion& version) {
    return printing(std::string(version.what()) + '\n');
  } catch (const CLI::RequiredError&) {
    throw std::invalid_argument("name a file, or - for standard input");
  } catch (const CLI::ParseError& error) {
    throw std::invalid_argument(error.what());
  }
  if (registers) {
    if (arguments.size() != 1) throw std::invalid_argument("--register-minizinc stands alone");
    options.command = Command::register_minizinc;
    return options;
  }
  if (!propagate && !solve && !explain && !count)
    throw std::invalid_argument("choose a command: propagate, solve, explain or count");
  if (options.json && options.output == "-") {
    throw std::invalid_argument("--json and --output - would both write to standard output");
  }
  if (options.report_file == "-") throw std::invalid_argument("--report takes the name of a file");
  if (options.evidence == "-" && options.files.front() == "-") {
    throw std::invalid_argument("the problem and --evidence would both read standard input");
  }
  if (options.hint_file == "-" && options.files.front() == "-")
    throw std::invalid_argument("the problem and --hint would both read standard input");
  options.report = options.report_file.has_value();
  options.command = solve     ? Command::solve
                    : explain ? Command::explain
                    : count   ? Command::count
                              : Command::propagate;
  return options;
}

}  // namespace tauten::core::cli

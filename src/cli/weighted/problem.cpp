#include "cli/weighted/problem.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <stdexcept>

#include "app/answers.hpp"
#include "cli/by_name.hpp"
#include "formats/weighted/reader.hpp"

namespace tauten::core::cli {
namespace {

/// For a.uai.xz, this finds a.uai.xz.evid, a.uai.evid or a.uai.evid.xz. The result is empty if
/// there is none.
std::string evidence_beside(const std::string& path) {
  if (path == "-") return {};
  std::vector<std::string> names{path + ".evid"};
  for (const std::string ending : {".xz", ".lzma", ".gz"}) {
    const std::size_t cut = path.ends_with(ending) ? ending.size() : 0;
    const std::string plain = path.substr(0, path.size() - cut) + ".evid";
    if (cut != 0) names.push_back(plain);
    names.push_back(plain + ending);
  }
  std::error_code error;
  for (const std::string& name : names) {
    if (std::filesystem::exists(name, error)) return name;
  }
  return {};
}

void refuse_weighted_options(const Options& options, Language language) {
  if (options.uses_mpi_or_checkpoint()) {
    throw std::invalid_argument(fmt::format("{} does not apply to wcsp and UAI files",
                                            options.mpi ? "--mpi" : "--checkpoint"));
  }
  if (!works_on_tables(options, language)) return;
  const bool moving = options.command == Command::propagate;
  for (const auto& [given, name] : {std::pair(options.report, "--report"),
                                    {options.level.has_value(), "--level"},
                                    {moving && options.order_names, "--order"}}) {
    if (!given) continue;
    throw std::invalid_argument(fmt::format(
        "{} does not apply to {}", name,
        moving ? "moving the costs of a wcsp file" : "the tables of a wcsp or UAI file"));
  }
}

}  // namespace

std::string real_text(double number) {
  return fmt::format("{:.15g}", number == 0 ? 0.0 : number);
}

bool works_on_tables(const Options& options, Language language) {
  if (options.command == Command::solve) return true;
  if (language == Language::uai) return options.command == Command::count;
  return options.command == Command::propagate && options.algorithm == kNativeAlgorithm;
}

std::string evidence_file(const Options& options, Language language) {
  if (options.evidence) return options.evidence == "none" ? "" : *options.evidence;
  return language == Language::uai ? evidence_beside(options.files.front()) : "";
}

WeightedProblem read_weighted(Invocation& invocation, ProblemFiles& files) {
  const Options& options = invocation.options;
  refuse_weighted_options(options, files.language());
  const std::string evidence = evidence_file(options, files.language());
  WeightedProblem problem = files.read_weighted(evidence);
  if (!options.evidence && !evidence.empty()) {
    invocation.console.note(
        fmt::format("using the evidence in {}, which observes {} of {} variables", evidence,
                    problem.observed, problem.factors.sizes.size()));
  }
  invocation.console.log(fmt::format("read {} variables and {} tables",
                                     problem.factors.sizes.size(), problem.factors.list.size()));
  return problem;
}

void run_weighted(Invocation& invocation, WeightedProblem& problem) {
  const Options& options = invocation.options;
  Indices order;
  if (!options.assumptions.empty() || options.order_names) {
    Model model = variables_of(problem);
    assume(model, options.assumptions);
    for (VarId id = 0; id < problem.factors.sizes.size(); ++id) {
      const IntSet& domain = model.variables[id].domain;
      if (domain.size() != problem.factors.sizes[id]) restrict_values(problem.factors, id, domain);
    }
    const std::vector<VarId> listed = elimination_order(model, options.order_names);
    order.assign(listed.begin(), listed.end());
  }
  if (options.command == Command::solve) solve_weighted(invocation, problem, order);
  if (options.command == Command::count) count_probability(invocation, problem, order);
  propagate_costs(invocation, problem);
}

}  // namespace tauten::core::cli

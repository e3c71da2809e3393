#include "solve/solve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <memory>

#include "cp/search/annotated_search.hpp"
#include "cp/search/enumeration.hpp"
#include "solve/hints.hpp"
#include "solve/lexicographic.hpp"
#include "solve/open_domains.hpp"
#include "solve/portfolio.hpp"
#include "solve/sharing/workers.hpp"

namespace tauten::core {
namespace {

bool follows_annotation(const Model& model, const SolverOptions& options) {
  return !options.free_search && !model.search.phases.empty();
}

bool wants_workers(const Model& model, const SolverOptions& options) {
  return options.threads > 1 && !options.lists_solutions(model.objective.goal) &&
         allows_threads(model);
}

// If the annotation also branches on variables that are not declared, it may meet a solution twice.
void remember_solutions_if_needed(SearchContext& context, const AnnotatedBrancher& annotation) {
  std::vector<bool> declared(2 * context.engine.store().int_count());
  for (const BranchVar var : context.declared()) {
    if (var.domain != nullptr) declared[var.key()] = true;
  }
  const std::vector<BranchVar> searched = annotation.vars();
  const auto is_declared = [&](BranchVar var) { return declared[var.key()]; };
  if (!std::all_of(searched.begin(), searched.end(), is_declared)) context.remember_solutions();
}

SearchStatus enumerate(SearchContext& context, Heuristics& h, CdclSearch* cdcl, bool annotated) {
  if (annotated) remember_solutions_if_needed(context, h.model);
  Branching branching = by_declared_variables(h, annotated ? &h.model : nullptr);
  if (!context.objective.empty())
    branching.enumerated.insert(branching.enumerated.end(), {&h.weighted, &h.rest});
  Enumeration enumeration(context, h, cdcl, std::move(branching));
  SearchStatus status = SearchStatus::solution;
  while (status == SearchStatus::solution) status = enumeration.next(CdclSearch::kNoBudget);
  return status;
}

SearchStatus search(SearchContext& context, Heuristics& h) {
  const SolverOptions& options = context.options;
  const bool annotated = !options.free_search && !h.model.empty();
  if (!options.learning) return enumerate(context, h, nullptr, annotated);
  CdclSearch cdcl(context, h);
  if (!annotated || !options.lists_solutions(context.model.objective.goal)) {
    const SearchStatus status =
        annotated ? run_annotated_search(context, h, cdcl) : Portfolio(context, h, cdcl).run();
    if (status != SearchStatus::solution) return status;
    cdcl.restart();
  }
  return enumerate(context, h, &cdcl, annotated);
}

void run_one_thread(const Presolved& presolved, const SolverOptions& options,
                    SharedResponse& response) {
  const auto context = std::make_shared<SearchContext>(presolved, options, response);
  options.keep(context);
  context->load(!follows_annotation(presolved.model, options));
  Heuristics heuristics(*context);
  context->statistics.setup_seconds = response.seconds();
  const SearchStatus status = search(*context, heuristics);
  context->finish();
  if (status == SearchStatus::exhausted) response.prove();
}

std::string size_text(const Model& model) {
  std::map<std::string_view, std::size_t> kinds;
  for (const Constraint& constraint : model.constraints)
    ++kinds[kBodyNames[constraint.body.index()]];
  std::string listed;
  for (const auto& [kind, count] : kinds)
    listed += fmt::format("{}{} {}", listed.empty() ? " (" : ", ", count, kind);
  const auto unfixed = std::count_if(model.variables.begin(), model.variables.end(),
                                     [](const Variable& x) { return x.domain.size() != 1; });
  return fmt::format("{} unfixed variables, {} constraints{}{}", unfixed, model.constraints.size(),
                     listed, listed.empty() ? "" : ")");
}

}  // namespace

bool allows_threads(const Model& model) {
  return std::none_of(model.constraints.begin(), model.constraints.end(),
                      [](const Constraint& c) { return std::holds_alternative<Custom>(c.body); });
}

PresolveOptions presolve_options(const Model& model, const SolverOptions& options) {
  const bool annotated = follows_annotation(model, options);
  if (annotated && !options.learning && !wants_workers(model, options))
    return {.mode = PresolveMode::as_written, .equations_on_bounds = true, .stop = options.stop};
  // An annotation says which solution comes first. The cubes of a checkpoint must cover the same
  // solutions, whichever presolve reads them.
  const bool keeps_all = annotated || options.lists_solutions(model.objective.goal) ||
                         !options.checkpoint.empty() || options.known_solution != nullptr;
  return {.mode = keeps_all ? PresolveMode::all_solutions : PresolveMode::one_optimum,
          .reduce = !annotated,
          .break_symmetries = options.hint.empty(),
          .stop = options.stop};
}

SearchResult solve(const Model& model, const SolverOptions& options) {
  SharedResponse response(model.objective, options);
  return solve(model, options, response);
}

SearchResult solve(const Model& model, const SolverOptions& options, SharedResponse& response) try {
  if (model.objective.goal != Goal::satisfy && model.objective.terms.size() > 1 &&
      options.learning && !follows_annotation(model, options))
    return solve_in_stages(model, options, response);
  if (options.on_log) options.on_log("model: " + size_text(model));
  if (!options.hint.empty() && !options.lists_solutions(model.objective.goal) &&
      !response.incumbent())
    start_from_hint(model, options, response);
  if (response.closed()) return response.result();
  const auto presolved =
      std::make_shared<const Presolved>(presolve(model, presolve_options(model, options)));
  options.keep(presolved);
  if (options.on_log)
    options.on_log("presolved: " +
                   (presolved->infeasible ? "no solution" : size_text(presolved->model)));
  if (presolved->infeasible) return {.exhausted = true};
  if (presolved->first_open()) response.note_open_domains();
  if (wants_workers(model, options)) {
    run_workers(*presolved, options, response);
  } else {
    run_one_thread(*presolved, options, response);
  }
  SearchResult result = response.result();
  qualify_proof(*presolved, response.overflow_line(), options, result);
  response.note_final_bound(result.bound);
  return result;
} catch (const Interrupted&) {
  SearchResult result = response.result();
  result.exhausted = false;
  return result;
}

}  // namespace tauten::core

#include "app/questions.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "app/answers.hpp"
#include "app/limits.hpp"
#include "app/model_output.hpp"
#include "app/pages.hpp"
#include "app/search_log.hpp"
#include "explain/exact.hpp"
#include "util/io/output_file.hpp"

namespace tauten::core {
namespace {

template <class Work>
auto timed(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  Reply<decltype(work())> reply{work()};
  reply.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return reply;
}

void require(bool condition, const char* rule) {
  if (!condition) throw std::invalid_argument(rule);
}

void check_workers(const SolverOptions& options) {
  require(!options.resume || !options.checkpoint.empty(), "resume needs a checkpoint");
  require(options.gap >= 0 && options.gap <= 1, "the gap is a fraction from 0 to 1");
  require(options.absolute_gap >= 0, "the absolute gap is 0 or more");
  require(options.checkpoint_seconds > 0, "the time between checkpoints is more than 0 seconds");
}

/// A checkpoint stores this text.
std::string question_of(const SolverOptions& options, Goal goal) {
  if (!options.lists_solutions(goal)) return "solve";
  const std::uint64_t wanted = options.solutions_wanted(goal);
  return wanted == 0 ? "solve -a" : fmt::format("solve -n {}", wanted);
}

void take_advice(const SearchPlan& plan, bool may_hint, SolverOptions& options) {
  options.free_search = options.free_search || (plan.advisory && options.learning);
  if (!may_hint || !options.hint.empty()) return;
  for (const auto& [term, value] : plan.hint) {
    if (term.is_variable()) options.hint.push_back({term.id(), Relation::eq, value});
  }
}

Closure run_propagation(const Model& model, std::string_view algorithm,
                        const SolverOptions& options, ranks::Communicator* ranks) try {
  if (algorithm == kExactAlgorithm) return exact_domains(model, options.stop, options.budget);
  const std::optional<consistency::Algorithm> named = find_algorithm(algorithm);
  if (!named) return propagate_native(model, options.stop, options.trace);
  consistency::Options settings{.order = options.order,
                                .min_fill = options.min_fill,
                                .memory_limit = options.table_bytes(),
                                .stop = options.stop,
                                .trace = options.trace,
                                .threads = options.threads,
                                .ranks = ranks};
  if (options.level) settings.level = *options.level;
  if (options.on_progress) {
    settings.on_progress = [&](std::uint64_t applications) {
      options.on_progress({.propagations = applications});
    };
  }
  return consistency::enforce(model, *named, settings);
} catch (const Interrupted&) {
  return {.stopped = true, .variables = model.variables};
}

}  // namespace

Reply<SearchResult> ask_solve(const Model& model, SolverOptions options, cubes::Job job) {
  const Goal goal = model.objective.goal;
  check_workers(options);
  require(options.learning || !options.has_gap() || goal == Goal::satisfy,
          "a gap needs learning, since a depth-first search proves no bound before its end");
  if (cubes::is_distributed_or_checkpointed(options, job)) {
    require(options.hint.empty(), "a hint does not go with a checkpoint or with MPI");
    require(!options.report, "a report does not go with a checkpoint");
    require(options.learning || options.lists_solutions(goal),
            "a checkpoint needs learning, for one solution or the best");
  }
  take_advice(model.search, !cubes::is_distributed_or_checkpointed(options, job), options);
  job.identity.question.insert(0, question_of(options, goal));
  const Limits limits(options, Limits::Memory::watched);
  log_events(model.objective, options);
  std::optional<SearchPage> page;
  if (options.report) options.trace = &page.emplace(model, options.stop).trace;
  Reply<SearchResult> reply = timed([&] {
    try {
      return cubes::solve(model, options, job);
    } catch (const Interrupted&) {
      return SearchResult();
    }
  });
  log_summary(model.objective, options, reply.result, reply.seconds);
  if (page) reply.report = page->finish(reply.result);
  return reply;
}

bool suits_incremental_solver(Goal goal, const SolverOptions& options) {
  return !options.lists_solutions(goal) && !options.report && options.threads == 1 &&
         options.learning && options.checkpoint.empty();
}

Reply<IncrementalSolver::Answer> ask_solve(IncrementalSolver& solver,
                                           const IncrementalSolver::Query& query,
                                           SolverOptions options) {
  check_workers(options);
  take_advice(solver.model().search, true, options);
  const Limits limits(options, Limits::Memory::watched);
  log_events(solver.model().objective, options);
  Reply<IncrementalSolver::Answer> reply = timed([&] { return solver.solve(query, options); });
  log_summary(solver.model().objective, options, reply.result.result, reply.seconds);
  return reply;
}

Reply<counting::Count> ask_count(const Model& model, SolverOptions options, cubes::Job job) {
  check_workers(options);
  job.identity.question.insert(0, "count");
  const Limits limits(options, Limits::Memory::tables_only);
  return timed([&] {
    try {
      return cubes::count(model, options, job);
    } catch (const Interrupted&) {
      return counting::Count();
    }
  });
}

Reply<ExplainResult> ask_explain(const Model& model, const ExplainRequest& request,
                                 SolverOptions options) {
  const Limits limits(options, Limits::Memory::watched);
  Reply<ExplainResult> reply = timed([&] { return diagnose(model, request, options); });
  if (options.report) reply.report = diagnosis_page(model, reply.result, request);
  return reply;
}

Reply<Closure> ask_propagate(const Model& model, std::string_view algorithm, SolverOptions options,
                             ranks::Communicator* ranks) {
  check_level(algorithm, options.level);
  const Limits limits(options, Limits::Memory::tables_only);
  // It is opened first, so that a bad path does not cost the user a long run.
  std::optional<OutputFile> output;
  if (!options.output.empty()) output.emplace(options.output);
  SolveTrace trace;
  if (options.report) options.trace = &trace;
  Reply<Closure> reply = timed([&] { return run_propagation(model, algorithm, options, ranks); });
  if (output) write_model(model, reply.result, options.output_as_json, *output);
  if (options.report)
    reply.report = propagation_page(model, algorithm, reply.result, std::move(trace), options.stop);
  return reply;
}

}  // namespace tauten::core

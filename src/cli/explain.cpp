#include <array>
#include <mutex>

#include "app/questions.hpp"
#include "cli/by_name.hpp"
#include "cli/commands.hpp"
#include "cli/invocation.hpp"
#include "cli/search_text.hpp"
#include "util/io/json.hpp"

namespace tauten::core::cli {
namespace {

// Assumptions come after all constraints, so a position past those is one of them.
void write_steps(JsonWriter& json, const ExplainResult& found, std::size_t constraints) {
  constexpr std::array<std::string_view, 4> kKinds{"inferred", "supposed", "concluded", "searched"};
  json.key("steps").open('[');
  for (const Inference& step : found.steps) {
    json.open('{').key("kind").text(kKinds.at(static_cast<std::size_t>(step.kind))).key("fact");
    step.text.empty() ? json.null() : json.text(step.text);
    for (const bool assumed : {false, true}) {
      json.key(assumed ? "assumptions" : "constraints").open('[');
      for (const std::size_t k : positions_in(found, step)) {
        if ((k >= constraints) == assumed) json.integer(assumed ? k - constraints : k);
      }
      json.close(']');
    }
    json.key("premises").open('[');
    for (const std::uint32_t premise : step.premises) json.integer(premise);
    json.close(']').key("depth").integer(step.depth).close('}');
  }
  json.close(']');
}

std::string diagnosis_json(const Options& options, const Model& model, const ExplainResult& found,
                           double seconds) {
  std::string out;
  JsonWriter json(out);
  json.open('{').key("status").text(to_string(found.status));
  if (options.why) {
    json.key("forced");
    found.status == SolveStatus::unknown ? json.null()
                                         : json.boolean(found.status == SolveStatus::unsatisfiable);
  }
  const std::vector<Origin> origins = origins_of(model, found.sources);
  std::size_t constraints = 0;
  json.key("constraints").open('[');
  for (; constraints < origins.size() && !origins[constraints].assumption; ++constraints) {
    write_json_origin(json, origins[constraints]);
  }
  json.close(']').key("assumptions").open('[');
  for (const Origin& origin : std::span(origins).subspan(constraints)) json.text(origin.text);
  json.close(']').key("empty_domains").open('[');
  for (const std::string& name : found.empty_domains) json.text(name);
  json.close(']').key("minimal").boolean(found.minimal);
  write_steps(json, found, constraints);
  if (found.solution && !options.summary) {
    write_json_solution(json, model, found.solution->values);
  }
  json.key("stats").open('{').key("applications").integer(found.propagations);
  json.key("seconds").decimal(seconds).close('}').close('}');
  return out + '\n';
}

void print_diagnosis(Invocation& invocation, const Model& model, const ExplainResult& found,
                     const ExplainRequest& request, double seconds) {
  const Options& options = invocation.options;
  invocation.console.clear_progress();
  invocation.console.print(options.json ? diagnosis_json(options, model, found, seconds)
                                        : full_text(model, found, request, !options.summary));
}

[[noreturn]] void leave_with(Invocation& invocation, const Model& model, const ExplainResult& found,
                             const ExplainRequest& request, double seconds) try {
  invocation.refuse_missing_report();
  print_diagnosis(invocation, model, found, request, seconds);
  leave(ExitStatus::answer);
} catch (...) {
  leave_with_error(invocation.console);
}

}  // namespace

void run_explain(Invocation& invocation) {
  const Options& options = invocation.options;
  Model model = invocation.load(true, [&] { leave_with(invocation, {}, {}, {}, 0); }).model;
  declare_named_variables(model);
  add_assumptions(model, options.assumptions);
  ExplainRequest request{.fix = options.fix};
  if (options.why) std::tie(request.claim, request.claim_text) = parse_claim(model, *options.why);

  std::mutex mutex;
  ExplainResult so_far;
  request.on_progress = [&](const ExplainResult& better) {
    const std::scoped_lock lock(mutex);
    so_far = better;
    invocation.console.show_progress(std::to_string(better.sources.size()) + " constraints left");
  };
  const Clock::time_point start = Clock::now();
  std::optional<OutputFile> report;
  std::optional<Watchdog::Backstop> backstop;
  if (options.report) {
    report.emplace(*options.report_file);
  } else {
    backstop.emplace(invocation.watchdog, [&] {
      const std::scoped_lock lock(mutex);
      leave_with(invocation, model, so_far, request, seconds_since(start));
    });
  }
  const Reply<ExplainResult> reply = ask_explain(model, request, invocation.solver_options());
  backstop.reset();
  print_diagnosis(invocation, model, reply.result, request, reply.seconds);
  if (report) write_whole(*report, reply.report);
  leave(ExitStatus::answer);
}

}  // namespace tauten::core::cli

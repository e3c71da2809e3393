// This file binds searches, with their hints and callbacks.
#include "options.hpp"
#include "workspace.hpp"

namespace tauten::python {
namespace {

struct Front {
  ParetoFront points;
  int users = 0;
};

/// A search is one call of `solve`. It keeps its answer, which Ctrl-C would otherwise lose.
struct Search {
  Hint hint;
  std::stop_source source;
  std::optional<SolveResult> result;
};

/// It has the keys of the command's JSON.
nb::dict to_dict(const SolveStatistics& stats) {
  nb::dict all;
  all["applications"] = stats.counters.at("propagations");
  all["seconds"] = stats.seconds;
  for (const auto& [name, count] : stats.counters) all[name.c_str()] = count;
  all["deterministicSeconds"] = stats.deterministic_seconds;
  const nb::dict subsolvers;
  for (const SolveStatistics::SubSolver& own : stats.subsolvers) {
    const nb::dict row;
    row["deterministicSeconds"] = own.deterministic_seconds;
    row["slices"] = own.slices;
    row["failures"] = own.failures;
    row["solutions"] = own.solutions;
    row["bounds"] = own.bounds;
    subsolvers[own.name.c_str()] = row;
  }
  all["subsolvers"] = subsolvers;
  return all;
}

nb::tuple to_tuple(const Progress& now) {
  return nb::make_tuple(now.seconds, now.objective, now.bound, now.gap, now.stage, now.subsolver);
}

nb::tuple to_tuple(const SolveResult& result) {
  nb::list history;
  for (const Progress& each : result.history) history.append(to_tuple(each));
  return nb::make_tuple(std::string(to_string(result.status)), result.solution,
                        std::pair(result.bound, result.real_bound), to_text(result.report),
                        result.solution_count, result.complete, to_dict(result.stats), result.gap,
                        history);
}

void run_search(Search& search, Workspace& problem, const nb::dict& keywords,
                nb::handle on_solution, nb::handle on_log, nb::handle on_progress) {
  const Use use(problem.users, problem.solver != nullptr);
  auto options = read_options<SolveOptions>(keywords);
  options.hint = search.hint;
  // Python raises KeyboardInterrupt in whatever code runs next, which may be a callback.
  std::exception_ptr interrupt;
  const auto relay = [&](nb::handle function, const auto& make_argument) {
    const GilAcquire gil;
    try {
      call(function, make_argument());
    } catch (const nb::python_error& error) {
      if (!error.matches(PyExc_KeyboardInterrupt)) throw;
      interrupt = std::current_exception();
      search.source.request_stop();
    }
  };
  if (!on_solution.is_none())
    options.on_solution = [&](const Solution& solution) {
      relay(on_solution, [&] { return solution; });
    };
  if (!on_log.is_none())
    options.on_log = [&](const std::string& line) { relay(on_log, [&] { return to_text(line); }); };
  if (!on_progress.is_none())
    options.on_progress = [&](const Progress& now) {
      relay(on_progress, [&] { return to_tuple(now); });
    };
  without_gil([&](const std::stop_token& stop) {
    const std::stop_callback forward(stop, [&] { search.source.request_stop(); });
    options.stop = search.source.get_token();
    search.result = problem.solver ? problem.solver->solve(options) : solve(problem.own, options);
    return true;
  });
  if (interrupt) std::rethrow_exception(interrupt);
}

}  // namespace

void bind_solving(nb::module_& module) {
  const auto any = nb::arg();
  const auto optional = nb::arg().none();
  nb::class_<Search>(module, "Search")
      .def(nb::init<>())
      .def("start_from",
           [](Search& self, const Solution& solution) { self.hint.solution = solution; })
      .def("suggest", [](Search& self, const Variable& variable,
                         Value value) { self.hint.values.emplace_back(variable.var, value); })
      .def("run", run_search, any, any, optional, optional, optional)
      .def("stop", [](Search& self) { self.source.request_stop(); })
      .def("answer", [](const Search& self) {
        return self.result ? std::optional(to_tuple(*self.result)) : std::nullopt;
      });
  nb::class_<Front>(module, "Front")
      .def("complete",
           [](Front& self) {
             const Use use(self.users, false);
             return self.points.complete();
           })
      .def("next", [](Front& self) {
        const Use use(self.users, true);
        return to_tuple(
            without_gil([&](const std::stop_token& stop) { return self.points.next(stop); }));
      });
  module.def("pareto", [](Workspace& problem, const std::vector<Expr>& objectives,
                          const nb::dict& keywords) {
    return Front{ParetoFront(problem.own, objectives, read_options<ParetoOptions>(keywords))};
  });
}

}  // namespace tauten::python

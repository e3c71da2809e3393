// This file binds tasks and routes.
#include "binding.hpp"

namespace tauten::python {
namespace {

using ExprItems = const std::vector<Expr>&;
using TaskList = const std::vector<IntervalVar>&;
using ValueRows = std::vector<std::vector<Value>>;
using Triples = std::vector<std::tuple<std::size_t, std::size_t, Expr>>;
using CallSite = std::pair<std::string, std::size_t>;

std::vector<Period> to_periods(const Ranges& pairs) {
  std::vector<Period> periods;
  periods.reserve(pairs.size());
  for (const auto& [start, end] : pairs) periods.push_back({start, end});
  return periods;
}

std::vector<CircuitArc> to_arcs(const Triples& triples) {
  std::vector<CircuitArc> arcs;
  arcs.reserve(triples.size());
  for (const auto& [tail, head, literal] : triples) arcs.push_back({tail, head, literal});
  return arcs;
}

/// The duration is an expression, or else a least and a greatest value.
IntervalVar add_task(nb::handle workspace, nb::handle duration, const IntervalOptions& options,
                     const CallSite& site) {
  Model& model = model_to_change(workspace);
  const Label label{{}, site.first, site.second};
  if (nb::isinstance<Expr>(duration)) {
    return model.add_interval(*nb::inst_ptr<Expr>(duration), options, label);
  }
  const auto ends = nb::cast<std::pair<Value, Value>>(duration);
  return model.add_interval(Domain(ends.first, ends.second), options, label);
}

void bind_tasks(nb::module_& module) {
  const auto any = nb::arg();
  const auto optional = nb::arg().none();
  nb::class_<IntervalVar>(module, "Task")
      .def("end", &IntervalVar::end)
      .def("present", &IntervalVar::present)
      .def("variable", [](const IntervalVar& self, std::size_t position, const std::string& field) {
        return Variable(self.variables().at(position), field == "present");
      });
  module.def(
      "add_task",
      [](nb::handle workspace, nb::handle duration, std::string name, Value earliest,
         std::optional<Value> deadline, bool free, std::optional<Expr> present,
         const CallSite& site) {
        return add_task(workspace, duration,
                        {std::move(name), earliest, deadline, free, std::move(present)}, site);
      },
      any, any, any, any, optional, any, optional, any);
  module.def("period_of", [](const Solution& solution, const IntervalVar& task) {
    const std::optional<Period> period = period_of(solution, task);
    return period ? std::optional(std::pair(period->start, period->end)) : std::nullopt;
  });
  module.def("order_of", order_of);
}

void bind_task_constraints(nb::module_& module) {
  const auto any = nb::arg();
  const auto optional = nb::arg().none();
  module.def("no_overlap_of_tasks", [](TaskList tasks) { return no_overlap(tasks); });
  module.def("no_overlap_with_setups", no_overlap_with_setups, any, any, optional);
  module.def("no_overlap_of_boxes", [](const std::vector<std::vector<IntervalVar>>& boxes) {
    return no_overlap_boxes(boxes);
  });
  module.def("cumulative_of_tasks", [](TaskList tasks, ExprItems demands, const Expr& capacity) {
    return cumulative(tasks, demands, capacity);
  });
  module.def("alternative", alternative);
  module.def("span", span);
  module.def("avoid_breaks", [](const IntervalVar& task, const Ranges& breaks) {
    return avoid_breaks(task, to_periods(breaks));
  });
  module.def("pause_over_breaks",
             [](const IntervalVar& task, const Expr& work, const Ranges& breaks) {
               return pause_over_breaks(task, work, to_periods(breaks));
             });
  module.def(
      "reservoir",
      [](ExprItems times, ExprItems changes, const std::optional<Expr>& least,
         const std::optional<Expr>& most,
         const Expr& initial) { return reservoir(times, changes, least, most, initial); },
      any, any, optional, optional, any);
}

void bind_routes(nb::module_& module) {
  module.def("arc_circuit", [](const Triples& arcs) { return arc_circuit(to_arcs(arcs)); });
  module.def("multiple_circuit",
             [](const Triples& arcs) { return multiple_circuit(to_arcs(arcs)); });
  module.def("tours_of", [](const Solution& solution, const Triples& arcs) {
    return tours_of(solution, to_arcs(arcs));
  });
  nb::class_<RoutesOptions>(module, "RoutesOptions")
      .def(nb::init<>())
      .def_rw("name", &RoutesOptions::name)
      .def_rw("vehicles", &RoutesOptions::vehicles)
      .def_rw("depot", &RoutesOptions::depot)
      .def_rw("demands", &RoutesOptions::demands)
      .def_rw("capacities", &RoutesOptions::capacities)
      .def_rw("travel_times", &RoutesOptions::travel_times)
      .def_rw("service_times", &RoutesOptions::service_times)
      .def_rw("optional", &RoutesOptions::optional)
      .def_rw("coordinates", &RoutesOptions::coordinates)
      .def("add_window", [](RoutesOptions& self, Value earliest, Value latest) {
        self.windows.push_back({earliest, latest});
      });
  constexpr nb::rv_policy kCopy = nb::rv_policy::copy;
  nb::class_<Routes>(module, "Routes")
      .def(nb::init<>())
      .def_rw("distance", &Routes::distance, kCopy)
      .def_rw("visited", &Routes::visited, kCopy)
      .def_rw("successor", &Routes::successor, kCopy)
      .def_rw("vehicle", &Routes::vehicle, kCopy)
      .def_rw("load", &Routes::load, kCopy)
      .def_rw("arrival", &Routes::arrival, kCopy)
      .def_rw("first", &Routes::first, kCopy)
      .def_rw("used", &Routes::used, kCopy)
      .def_rw("start_time", &Routes::start_time, kCopy)
      .def_rw("end_time", &Routes::end_time, kCopy);
  module.def("add_routes", [](nb::handle workspace, const ValueRows& distances,
                              const RoutesOptions& options, const CallSite& site) {
    return model_to_change(workspace).add_routes(distances, options, {{}, site.first, site.second});
  });
  module.def("stops_of", stops_of);
}

}  // namespace

void bind_operations(nb::module_& module) {
  module.attr("HORIZON") = kHorizon;
  bind_tasks(module);
  bind_task_constraints(module);
  bind_routes(module);
}

}  // namespace tauten::python

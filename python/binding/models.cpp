#include <algorithm>
#include <memory>

#include "options.hpp"
#include "tauten/detail/cpsat.hpp"
#include "workspace.hpp"

namespace tauten::python {
namespace {

struct Listing {
  Solutions solutions;
  int users = 0;
};

std::vector<Variable> wrapped(const std::vector<Var>& vars, bool boolean = false) {
  std::vector<Variable> cells;
  cells.reserve(vars.size());
  for (const Var& var : vars) cells.emplace_back(var, boolean);
  return cells;
}

using Sizes = const std::vector<std::size_t>&;

std::vector<Variable> add_array(Workspace& self, Sizes sizes, const Ranges& domain,
                                const std::string& name) {
  return wrapped(self.changing().add_array(sizes, to_domain(domain), name),
                 domain == Ranges{{0, 1}});
}

std::vector<Variable> add_bounded(Workspace& self, Sizes sizes, const Ranges& bounds,
                                  const std::string& name) {
  std::vector<Domain> domains;
  domains.reserve(bounds.size());
  for (const auto& [min, max] : bounds) domains.emplace_back(min, max);
  return wrapped(self.changing().add_array_of(sizes, domains, name));
}

nb::tuple to_tuple(const Origin& origin) {
  nb::dict loop;
  for (const auto& [name, value] : origin.loop) loop[to_text(name)] = to_text(value);
  return nb::make_tuple(origin.index, to_text(origin.name), to_text(origin.file), origin.line,
                        to_text(origin.text), loop, origin.assumption);
}

nb::list to_list(const std::vector<Origin>& origins) {
  nb::list all;
  for (const Origin& origin : origins) all.append(to_tuple(origin));
  return all;
}

Constraint to_constraint(nb::handle given) {
  if (nb::isinstance<Expr>(given)) return *nb::inst_ptr<Expr>(given);
  return nb::cast<const Constraint&>(given);
}

/// Returns the model and the warnings.
template <class Reader>
nb::tuple load_with(const nb::bytes& path, LoadOptions options, const Reader& read) {
  std::vector<std::string> warnings;
  options.on_warning = [&](const std::string& text) { warnings.push_back(text); };
  const std::string first(path.c_str(), path.size());
  Workspace loaded{load_without_gil([&](const std::stop_token& stop) {
    options.stop = stop;
    return read(first, options);
  })};
  nb::list texts;
  for (const std::string& warning : warnings) texts.append(to_text(warning));
  return nb::make_tuple(std::move(loaded), texts);
}

nb::tuple load_model(const nb::bytes& path, const std::vector<nb::bytes>& data, bool explainable,
                     std::string format, std::uint64_t memory_limit) {
  LoadOptions options{
      .explainable = explainable, .format = std::move(format), .memory_limit = memory_limit};
  for (const nb::bytes& file : data) options.data.emplace_back(file.c_str(), file.size());
  return load_with(path, std::move(options), &Model::load);
}

nb::tuple load_cpsat(const nb::bytes& path, bool with_origins, std::uint64_t memory_limit) {
  return load_with(path, {.memory_limit = memory_limit},
                   [&](const std::string& file, const LoadOptions& options) {
                     return detail::load_cpsat(file, with_origins, options);
                   });
}

Propagation propagate_workspace(Workspace& self, const std::string& algorithm,
                                const std::optional<std::vector<Variable>>& order,
                                const nb::dict& keywords) {
  const Use use(self.users, false);
  auto options = read_options<PropagateOptions>(keywords);
  if (order) options.order = plain_vars(*order);
  options.min_fill = !order;
  return without_gil([&](const std::stop_token& stop) {
    options.stop = stop;
    return propagate(self.own, algorithm, options);
  });
}

std::optional<std::string> count_workspace(Workspace& self, const std::vector<Variable>& order,
                                           const nb::dict& keywords) {
  const Use use(self.users, false);
  auto options = read_options<CountOptions>(keywords);
  options.order = plain_vars(order);
  const std::optional<Natural> found = without_gil([&](const std::stop_token& stop) {
    options.stop = stop;
    return count_solutions(self.own, options);
  });
  return found ? std::optional(to_string(*found)) : std::nullopt;
}

nb::tuple explain_workspace(Workspace& self, const std::optional<Expr>& fact, bool repair,
                            const nb::dict& keywords) {
  const Use use(self.users, false);
  auto options = read_options<ExplainOptions>(keywords);
  const Explanation found = without_gil([&](const std::stop_token& stop) {
    options.stop = stop;
    if (fact) return why(self.own, *fact, options);
    return repair ? fix(self.own, options) : explain(self.own, options);
  });
  nb::list steps;
  for (const Step& step : found.steps) {
    steps.append(nb::make_tuple(static_cast<int>(step.kind), to_text(step.fact), step.constraints,
                                step.premises, step.depth));
  }
  nb::list empty_domains;
  for (const std::string& name : found.empty_domains) empty_domains.append(to_text(name));
  return nb::make_tuple(std::string(to_string(found.status)), to_list(found.constraints),
                        found.minimal, steps, found.solution, to_text(found.text),
                        to_text(found.report), empty_domains);
}

std::vector<std::size_t> assumption_core(Workspace& self, const nb::dict& keywords) {
  const Use use(self.users, false);
  auto options = read_options<ExplainOptions>(keywords);
  return without_gil([&](const std::stop_token& stop) {
    options.stop = stop;
    return detail::assumption_core(self.own, options);
  });
}

void bind_results(nb::module_& module) {
  nb::class_<Solution>(module, "Solution")
      .def("value", [](const Solution& self, const Expr& expression) { return self[expression]; })
      .def("objectives",
           [](const Solution& self) {
             if (self.has_integer_objective() || !self.real_objective())
               return nb::cast(self.objectives());
             return nb::cast(std::vector{*self.real_objective()});
           })
      .def("numbers", &detail::values_of)
      .def("is_ranked", &Solution::has_ranked_objectives)
      .def("seconds", &Solution::seconds)
      .def("bounds",
           [](const Solution& self) { return std::pair(self.bound(), self.real_bound()); })
      .def("broken", [](const Solution& self) { return to_list(self.broken()); })
      .def("variable", [](const Solution& self,
                          const std::string& name) { return Variable(self.variable(name)); })
      .def("describe", [](const Solution& self) { return to_text(describe(self)); });
  nb::class_<Propagation>(module, "Propagation")
      .def("status", [](const Propagation& self) { return std::string(to_string(self.status())); })
      .def("skipped", &Propagation::skipped)
      .def("report", [](const Propagation& self) { return to_text(self.report()); })
      .def("order", &Propagation::order)
      .def("derived",
           [](const Propagation& self) {
             nb::list all;
             for (const Propagation::Derived& one : self.derived())
               all.append(nb::make_tuple(one.scope, one.coefficients, one.relation, one.bound));
             return all;
           })
      .def("relations",
           [](const Propagation& self) {
             nb::list all;
             for (const auto& [scope, tuples] : self.relations())
               all.append(nb::make_tuple(scope, tuples));
             return all;
           })
      .def("domain", [](const Propagation& self, const Variable& variable) {
        return to_ranges(self.domain(variable.var).intervals());
      });
  nb::class_<Listing>(module, "Listing")
      .def("complete",
           [](Listing& self) {
             const Use use(self.users, false);
             return self.solutions.complete();
           })
      .def("next", [](Listing& self) {
        const Use use(self.users, true);
        return without_gil([&](const std::stop_token& stop) { return self.solutions.next(stop); });
      });
}

void bind_building(nb::class_<Workspace>& type) {
  type.def(nb::init<>())
      .def("add_array", add_array)
      .def("add_bounded", add_bounded)
      .def("add_enums",
           [](Workspace& self, Sizes sizes, const std::vector<std::string>& labels,
              const std::string& name) {
             return wrapped(self.changing().add_enum_array(sizes, labels, name));
           })
      .def("add_soft",
           [](Workspace& self, const Constraint& constraint, Value weight, std::string name,
              std::string file, std::size_t line) {
             return self.changing().add_soft(constraint, weight,
                                             {std::move(name), std::move(file), line});
           })
      .def("set_objective",
           [](Workspace& self, const std::vector<Expr>& parts, bool minimizing, bool ranked) {
             Model& model = self.changing();
             if (!ranked)
               return minimizing ? model.minimize(parts.at(0)) : model.maximize(parts.at(0));
             minimizing ? model.minimize_ranked(parts) : model.maximize_ranked(parts);
           })
      .def("add_search_order",
           [](Workspace& self, const std::vector<Variable>& variables, const std::string& select,
              const std::string& value) {
             self.changing().add_search_order(plain_vars(variables), select, value);
           })
      .def("save",
           [](Workspace& self, const nb::bytes& path) {
             self.model().save({path.c_str(), path.size()});
           })
      .def("describe", [](Workspace& self) { return to_text(describe(self.model())); })
      .def("add",
           [](Workspace& self, nb::handle constraint, std::string name, std::string file,
              std::size_t line) {
             return self.changing().add(to_constraint(constraint),
                                        {std::move(name), std::move(file), line});
           })
      .def("variable",
           [](Workspace& self, const std::string& name) {
             return Variable(self.model().variable(name));
           })
      .def("variable_names", [](Workspace& self) { return self.model().variable_names(); });
}

void bind_solver(nb::class_<Workspace>& type) {
  type.def("solver",
           [](Workspace& self) {
             return Workspace{{}, std::make_unique<Solver>(self.own)};
           })
      .def("snapshot",
           [](Workspace& self) {
             return Workspace{self.solver ? self.live().snapshot() : self.own};
           })
      .def("assume",
           [](Workspace& self, nb::handle constraint, std::string name, std::string file,
              std::size_t line) {
             return static_cast<std::size_t>(self.live().assume(
                 to_constraint(constraint), {std::move(name), std::move(file), line}));
           })
      .def("retract",
           [](Workspace& self, std::size_t number) { self.live().retract(Assumption{number}); })
      .def("conflicting",
           [](Workspace& self) {
             std::vector<std::size_t> numbers;
             for (const Assumption each : self.live().conflicting())
               numbers.push_back(static_cast<std::size_t>(each));
             return numbers;
           })
      .def("refresh",
           [](Workspace& self) {
             const Use use(self.users, true);
             return std::string(to_string(without_gil(
                 [&](const std::stop_token& stop) { return self.solver->propagate(stop); })));
           })
      .def("refresh_exactly",
           [](Workspace& self) {
             const Use use(self.users, true);
             return without_gil(
                 [&](const std::stop_token& stop) { return self.solver->propagate_exactly(stop); });
           })
      .def("domain", [](Workspace& self, const Variable& variable) {
        const Use use(self.users, true);
        return to_ranges(self.solver->domain(variable.var).intervals());
      });
}

}  // namespace

Model& model_to_change(nb::handle workspace) {
  return nb::cast<Workspace&>(workspace).changing();
}

void bind_models(nb::module_& module) {
  const auto any = nb::arg();
  const auto optional = nb::arg().none();
  bind_results(module);
  nb::class_<Workspace> type(module, "Workspace");
  bind_building(type);
  bind_solver(type);
  type.def("propagate", propagate_workspace, any, optional, any)
      .def("count", count_workspace)
      .def("assumption_core", assumption_core)
      .def("explain", explain_workspace, optional, any, any)
      .def(
          "solutions",
          [](Workspace& self, const std::optional<std::vector<Variable>>& projection,
             const nb::dict& keywords) {
            auto options = read_options<SolutionsOptions>(keywords);
            if (projection) options.projection = plain_vars(*projection);
            return Listing{Solutions(self.own, options)};
          },
          optional, any);
  module.def("load", load_model);
  module.def("load_cpsat", load_cpsat);
  module.attr("OPTIONS") = option_table();
}

}  // namespace tauten::python

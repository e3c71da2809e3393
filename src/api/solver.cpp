#include <algorithm>
#include <limits>
#include <stdexcept>

#include "api/options.hpp"
#include "app/answers.hpp"
#include "explain/exact.hpp"

namespace tauten {

/// An assumption has the same number as its selector in the incremental solver.
struct detail::SolverData {
  explicit SolverData(Model original)
      : model(std::move(original)), data(Access::data(model)), solver(data.model) {}

  /// The incremental solver refers to the model's data, which assigning to `model` would replace.
  core::IncrementalSolver& checked_solver() {
    if (&Access::data(model) != &data || data.identity != identity) {
      throw std::invalid_argument("a solver's model may grow, but not be replaced");
    }
    return solver;
  }

  Model model;
  ModelData& data;
  Identity identity = data.identity;
  core::IncrementalSolver solver;
  std::vector<core::IncrementalSolver::Selector> in_force;
  std::vector<Label> labels;  // of those
  std::vector<Assumption> conflicting;
  std::optional<Solution> last;

  /// These are solutions of the model when it had so many variables and constraints, and this
  /// objective.
  std::vector<core::Assignment> witnesses;
  std::tuple<std::size_t, std::size_t, core::Terms> witnessed;
};

Solver::Solver(const Model& model) : data_(std::make_unique<detail::SolverData>(model)) {}
Solver::Solver(Solver&& other) noexcept = default;
Solver& Solver::operator=(Solver&& other) noexcept = default;
Solver::~Solver() = default;

Model& Solver::model() {
  return data_->model;
}

Assumption Solver::assume(const Constraint& constraint, const Label& label) {
  core::IncrementalSolver& solver = data_->checked_solver();
  data_->in_force.push_back(solver.add({detail::import_constraint(data_->data, constraint)}));
  data_->labels.push_back(label);
  return Assumption{data_->in_force.back()};
}

void Solver::retract(Assumption assumption) {
  std::vector<core::IncrementalSolver::Selector>& in_force = data_->in_force;
  const auto number = static_cast<std::size_t>(assumption);
  const auto found = std::lower_bound(in_force.begin(), in_force.end(), number);
  if (found == in_force.end() || *found != number) {
    throw std::invalid_argument("the assumption is not in force");
  }
  data_->checked_solver().drop(*found);
  data_->labels.erase(data_->labels.begin() + (found - in_force.begin()));
  in_force.erase(found);
}

PropagationStatus Solver::propagate(const std::stop_token& stop) {
  return core::status_of(data_->checked_solver().propagate(data_->in_force, stop));
}

Propagation Solver::propagate_exactly(const std::stop_token& stop) {
  const core::Model& model = data_->data.model;
  core::IncrementalSolver& solver = data_->checked_solver();
  const std::tuple now(model.variables.size(), model.constraints.size(), model.objective.terms);
  if (std::exchange(data_->witnessed, now) != now) data_->witnesses.clear();
  core::Closure closure = core::exact_domains(solver, data_->in_force, data_->witnesses, stop);
  return detail::Access::wrap<Propagation>(std::make_shared<const detail::PropagationData>(
      detail::PropagationData{data_->identity, std::move(closure)}));
}

Domain Solver::domain(const Var& variable) {
  const bool inconsistent = propagate() == PropagationStatus::inconsistent;
  const core::Term term =
      detail::checked_leaf(variable, data_->identity, data_->data.model.variables.size());
  if (inconsistent) return {};
  if (term.is_constant()) return {term.value(), term.value()};
  return Domain::of_intervals(detail::to_intervals(data_->solver.variable(term.id()).domain));
}

SolveResult Solver::solve(const SolveOptions& options) {
  SolveOptions hinted = options;
  if (!options.hint.solution && options.hint.values.empty() && options.checkpoint.empty())
    hinted.hint.solution = data_->last;
  core::IncrementalSolver& solver = data_->checked_solver();
  data_->conflicting.clear();
  const auto blame = [&](const std::vector<core::IncrementalSolver::Selector>& switches) {
    for (const std::size_t which : switches) data_->conflicting.push_back(Assumption{which});
  };
  const core::Model& model = data_->data.model;
  SolveResult result;
  if (model.soft.empty() &&
      core::suits_incremental_solver(model.objective.goal, detail::solver_options(options))) {
    detail::SolveCall call(hinted, data_->data, model.objective);
    const auto reply = core::ask_solve(solver, {data_->in_force}, call.options);
    result = call.result(reply.result.result, reply.seconds);
    if (result.status == SolveStatus::unsatisfiable) blame(reply.result.core);
  } else {
    result = tauten::solve(snapshot(), hinted);
    if (result.status == SolveStatus::unsatisfiable) blame(data_->in_force);
  }
  if (result.solution) data_->last = result.solution;
  return result;
}

const std::vector<Assumption>& Solver::conflicting() const {
  return data_->conflicting;
}

Model Solver::snapshot() const {
  const core::IncrementalSolver& solver = data_->checked_solver();
  Model copy = data_->model;
  detail::ModelData& data = detail::Access::data(copy);
  for (std::size_t k = 0; k < data_->in_force.size(); ++k) {
    const Label& label = data_->labels[k];
    core::Constraint assumed = solver.constraints(data_->in_force[k]).front();
    assumed.source.index = data.next_constraint;
    data.model.constraints.push_back(std::move(assumed));
    data.model.set_origin(data.next_constraint++, {.index = data_->in_force[k],
                                                   .name = label.name,
                                                   .file = label.file,
                                                   .line = label.line,
                                                   .assumption = true});
  }
  return copy;
}

}  // namespace tauten

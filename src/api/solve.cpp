#include <stdexcept>

#include "api/options.hpp"
#include "app/pareto.hpp"
#include "model/penalties.hpp"
#include "solve/enumerator.hpp"
#include "util/deadline.hpp"

namespace tauten {

SolveResult solve(const Model& model, const SolveOptions& options) {
  const detail::ModelData& data = detail::Access::data(model);
  std::optional<core::Model> penalised;
  if (!data.model.soft.empty()) penalised = core::with_penalties(data.model);
  const core::Model& whole = penalised ? *penalised : data.model;
  detail::SolveCall call(options, data, whole.objective);
  core::Reply<core::SearchResult> reply =
      core::ask_solve(whole, call.options, detail::job_for(whole, call.options));
  SolveResult result = call.result(reply.result, reply.seconds);
  result.report = std::move(reply.report);
  return result;
}

struct detail::ParetoData {
  ParetoData(Model copy, const ParetoOptions& given)
      : model(std::move(copy)),
        search(core::with_penalties(Access::data(model).model)),
        options{.seed = given.seed, .threads = given.threads},
        deadline(given.time_limit, {}) {}

  Model model;
  core::ParetoSearch search;
  SolveOptions options;
  Deadline deadline;
};

ParetoFront::ParetoFront(const Model& model, const ExprList& objectives,
                         const ParetoOptions& options) {
  Model copy = model;
  if (!detail::Access::items(objectives).empty()) copy.minimize_ranked(objectives);
  core::Objective& objective = detail::Access::data(copy).model.objective;
  if (objective.terms.empty())
    throw std::invalid_argument("a Pareto front needs objectives, and the model has none");
  objective.ranked = true;
  data_ = std::make_unique<detail::ParetoData>(std::move(copy), options);
}

ParetoFront::ParetoFront(ParetoFront&& other) noexcept = default;
ParetoFront& ParetoFront::operator=(ParetoFront&& other) noexcept = default;
ParetoFront::~ParetoFront() = default;

SolveResult ParetoFront::next(const std::stop_token& stop) {
  const detail::Deadline either(std::nullopt, stop);
  const std::stop_callback relay(data_->deadline.token(), either.relay());
  data_->options.stop = either.token();
  detail::SolveCall call(data_->options, detail::Access::data(data_->model),
                         data_->search.objective());
  const core::Reply<core::SearchResult> reply = data_->search.next(call.options);
  return call.result(reply.result, reply.seconds);
}

bool ParetoFront::complete() const {
  return data_->search.is_complete();
}

struct detail::SolutionsData {
  SolutionsData(const ModelData& data, core::Model model, const SolutionsOptions& options)
      : handle_of(data, {}),
        enumerator(std::move(model), solver_options(options)),
        deadline(options.time_limit, {}) {}

  SolutionMaker handle_of;
  core::Enumerator enumerator;
  Deadline deadline;
};

Solutions::Solutions(const Model& model, const SolutionsOptions& options) {
  const detail::ModelData& data = detail::Access::data(model);
  core::Model copy = data.model;
  if (options.projection) {
    copy.declarations.clear();
    for (const Var& variable : *options.projection) {
      const core::Term term = detail::checked_leaf(variable, data.identity, copy.variables.size());
      copy.declarations.push_back({.cells = {term}});
    }
  }
  data_ = std::make_unique<detail::SolutionsData>(data, std::move(copy), options);
}

Solutions::Solutions(Solutions&& other) noexcept = default;
Solutions& Solutions::operator=(Solutions&& other) noexcept = default;
Solutions::~Solutions() = default;

std::optional<Solution> Solutions::next(const std::stop_token& stop) {
  const detail::Deadline either(std::nullopt, stop);
  const std::stop_callback relay(data_->deadline.token(), either.relay());
  const std::optional<core::Solution> found = data_->enumerator.next(either.token());
  if (!found) return std::nullopt;
  return data_->handle_of(*found);
}

bool Solutions::complete() const {
  return data_->enumerator.complete();
}

}  // namespace tauten

#include <algorithm>
#include <stdexcept>

#include "api/options.hpp"
#include "model/describe.hpp"

namespace tauten {
namespace {

Explanation answer(const detail::ModelData& data, const core::ExplainRequest& request,
                   const ExplainOptions& options) {
  if (!data.model.separable) {
    throw std::invalid_argument("to explain a MiniZinc model, load it as explainable");
  }
  core::Reply<core::ExplainResult> reply =
      core::ask_explain(data.model, request, detail::solver_options(options));
  const core::ExplainResult& found = reply.result;
  Explanation result{.status = found.status,
                     .constraints = core::origins_of(data.model, found.sources),
                     .minimal = found.minimal,
                     .text = core::full_text(data.model, found, request, true),
                     .empty_domains = found.empty_domains};
  for (const core::Inference& inference : found.steps) {
    result.steps.push_back({static_cast<Step::Kind>(inference.kind),
                            inference.text,
                            core::positions_in(found, inference),
                            {inference.premises.begin(), inference.premises.end()},
                            inference.depth});
  }
  if (found.solution)
    result.solution = detail::SolutionMaker(data, data.model.objective)(*found.solution);
  result.report = std::move(reply.report);
  return result;
}

}  // namespace

Explanation explain(const Model& model, const ExplainOptions& options) {
  return answer(detail::Access::data(model), {}, options);
}

Explanation why(const Model& model, const Expr& fact, const ExplainOptions& options) {
  // The fact needs a place among the expressions.
  Model copy = model;
  detail::ModelData& data = detail::Access::data(copy);
  const core::Term claim = detail::import_term(data, fact);
  const std::optional<core::Fact> plain = core::as_fact(data.model, claim);
  const core::Describer describer(data.model);
  return answer(data,
                {.claim = claim, .claim_text = plain ? describer.of(*plain) : describer.of(claim)},
                options);
}

Explanation fix(const Model& model, const ExplainOptions& options) {
  return answer(detail::Access::data(model), {.fix = true}, options);
}

}  // namespace tauten

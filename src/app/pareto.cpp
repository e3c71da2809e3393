#include "app/pareto.hpp"

#include "app/answers.hpp"

namespace tauten::core {

Reply<SearchResult> ParetoSearch::next(const SolverOptions& options) {
  if (is_complete_) return {{.exhausted = true}};
  Reply<SearchResult> reply = ask_solve(model_, options);
  const SearchResult& result = reply.result;
  if (!core::is_complete(result)) return reply;
  is_complete_ = !result.last;
  if (is_complete_) return reply;
  // The later points are no better in the first term, so each is better in another.
  const Objective& objective = model_.objective;
  const auto better = [&](std::size_t k) {
    const Term value = Term::constant(result.last->objective[k]);
    return objective.goal == Goal::minimize
               ? model_.expressions.make(Op::lt, {objective.terms[k], value})
               : model_.expressions.make(Op::lt, {value, objective.terms[k]});
  };
  Terms ways;
  for (std::size_t k = 1; k < objective.terms.size(); ++k) ways.push_back(better(k));
  for (const Term rule : {model_.expressions.make(Op::logical_or, ways),
                          model_.expressions.make(Op::logical_not, {better(0)})}) {
    model_.constraints.push_back(
        {.body = Intension{rule}, .source = {objective.line, 0}, .background = true});
  }
  return reply;
}

}  // namespace tauten::core

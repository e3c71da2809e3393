// The public options become the solver's through the table, so none is copied by hand.
#pragma once

#include "api/access.hpp"
#include "app/questions.hpp"
#include "tauten/detail/option_table.hpp"
#include "util/cores.hpp"

namespace tauten::detail {

/// Takes each option of the table that the structure has, and its stop token if it has one.
template <class Given>
core::SolverOptions solver_options(const Given& given) {
  core::SolverOptions options;
  for_each_option([&](auto member, const Option& /*option*/) {
    if constexpr (std::invocable<decltype(member), const Given&>) member(options) = member(given);
  });
  if constexpr (requires { given.stop; }) options.stop = given.stop;
  options.threads = core::threads_for(options.threads);
  return options;
}

/// This leads one search from the public options to the public result. The arguments must outlive
/// it.
class SolveCall {
 public:
  SolveCall(const SolveOptions& given, const ModelData& data, const core::Objective& objective);
  SolveCall(const SolveCall&) = delete;
  SolveCall& operator=(const SolveCall&) = delete;
  ~SolveCall() = default;

  core::SolverOptions options;

  /// Call it once.
  SolveResult result(const core::SearchResult& found, double seconds);

 private:
  void note(const core::SearchEvent& event);

  const core::Objective& objective_;
  const SolutionMaker handle_of_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::vector<Progress> history_;
};

/// Returns the hint as equations on the model's variables. Throws std::invalid_argument if its
/// solution has none of them.
std::vector<core::Fact> facts_of(const Hint& hint, const ModelData& data);

/// Returns the variables' numbers. Those that are constants are left out.
std::vector<core::VarId> ids_of(const ModelData& data, const std::vector<Var>& variables);

/// Returns a job in this process. A checkpoint knows the model by its digest.
core::cubes::Job job_for(const core::Model& model, const core::SolverOptions& options);

}  // namespace tauten::detail

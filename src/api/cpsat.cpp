#include "tauten/detail/cpsat.hpp"

#include <algorithm>

#include "api/options.hpp"
#include "app/limits.hpp"
#include "explain/assumption_core.hpp"
#include "formats/cpsat/reader.hpp"

namespace tauten::detail {

Model load_cpsat(const std::string& path, bool with_origins, const LoadOptions& options) try {
  core::Input input = core::Input::open(path, options.stop);
  return model_of(
      core::read_cpsat(input, {},
                       {.stop = options.stop,
                        .warn = options.on_warning,
                        .memory_limit = options.memory_limit,
                        .origins = with_origins ? core::Origins::noted : core::Origins::none}));
} catch (const core::Interrupted&) {
  throw LimitError("stopped while reading the model");
}

const std::vector<Value>& values_of(const Solution& solution) {
  return Access::data(solution).found.values;
}

std::vector<std::size_t> assumption_core(const Model& model, const ExplainOptions& options) {
  const core::Model& whole = Access::data(model).model;
  core::SolverOptions own = solver_options(options);
  const core::Limits limits(own, core::Limits::Memory::watched);
  std::vector<std::size_t> positions;
  for (const core::Term term : core::assumption_core(whole, own)) {
    const auto found = std::find(whole.assumptions.begin(), whole.assumptions.end(), term);
    positions.push_back(static_cast<std::size_t>(found - whole.assumptions.begin()));
  }
  return positions;
}

}  // namespace tauten::detail

#include "cp/search/enumeration.hpp"

namespace tauten::core {

Enumeration::Enumeration(SearchContext& context, Heuristics& heuristics, CdclSearch* cdcl,
                         Branching branching)
    : context_(context), heuristics_(heuristics), cdcl_(cdcl), branching_(std::move(branching)) {
  assert(cdcl == nullptr || context.objective.empty());
  if (cdcl == nullptr) tree_.emplace(context, heuristics, branching_);
}

void Enumeration::start(std::vector<Atom> cube) {
  exhausted_ = false;
  cube_size_ = cube.size();
  if (cdcl_ != nullptr) {
    cdcl_->abandon();
    return cdcl_->set_base_assumptions(std::move(cube));
  }
  context_.engine.backtrack(0);
  context_.engine.propagate();
  tree_.emplace(context_, heuristics_, branching_).confine(cube);
}

SearchStatus Enumeration::next(std::uint64_t failures) {
  if (exhausted_) return SearchStatus::exhausted;
  const SearchStatus status = tree_ ? tree_->search(failures) : cdcl_->search(branching_, failures);
  exhausted_ = status == SearchStatus::exhausted;
  if (status != SearchStatus::solution) return status;
  if (!context_.report_solution()) return SearchStatus::stopped;
  pass_last_solution();
  return status;
}

void Enumeration::pass_last_solution() {
  exhausted_ = !pass_solution();
}

bool Enumeration::pass_solution() {
  if (!tree_) return cdcl_->pass_solution();
  if (context_.objective.size() < 2) return tree_->pass_solution();
  // One bound can be imposed anywhere in the tree; a lexicographic one only at the root.
  tree_->suspend();
  context_.tighten_objective();
  return true;
}

std::vector<Enumeration::Decision> Enumeration::path() const {
  std::vector<Decision> path;
  if (tree_) {
    for (const DepthFirst::Step& step : tree_->path()) {
      if (step.completing) break;
      path.push_back({step.decision, step.open});
    }
    return path;
  }
  const auto steps = cdcl_->path();
  for (std::size_t k = cube_size_; k < steps.size() && !steps[k].completing; ++k)
    path.push_back({steps[k].decision, !steps[k].flipped});
  return path;
}

Branching by_declared_variables(Heuristics& heuristics, Brancher* first) {
  Branching branching{{&heuristics.declared},
                      {&heuristics.vsids, &heuristics.weighted, &heuristics.rest}};
  if (first != nullptr) branching.enumerated.insert(branching.enumerated.begin(), first);
  return branching;
}

}  // namespace tauten::core

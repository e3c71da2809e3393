#pragma once

#include <memory>

#include "binding.hpp"
#include "interrupts.hpp"

namespace tauten::python {

/// A model on its own, or a solver with its model.
struct Workspace {
  Model own;
  std::unique_ptr<Solver> solver;
  int users = 0;

  Model& model() { return solver ? solver->model() : own; }
  Model& changing() {
    const Use use(users, true);
    return model();
  }
  Solver& live() {
    changing();
    return *solver;
  }
};

}  // namespace tauten::python

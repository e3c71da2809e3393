#pragma once

#include "model/model.hpp"

namespace tauten::core {

/// Returns the model with a penalty in its objective for each soft constraint that nothing reads
/// yet, neither the objective nor another constraint. Of several objectives, the last gets them.
Model with_penalties(Model model);

}  // namespace tauten::core

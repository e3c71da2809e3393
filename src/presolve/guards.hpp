#pragma once

#include <stop_token>

#include "model/model.hpp"

namespace tauten::core {

/// Drops the constraints whose guards the domains make false, and the guards that they make true.
/// A size that is a product with a decided presence is simplified too. Returns whether a row has
/// lost its guard, and so may now be a domain or an alias. Throws Interrupted.
bool decide_guards(Model& model, const std::stop_token& stop);

}  // namespace tauten::core

#pragma once

#include <sched.h>

#include <algorithm>
#include <cstddef>
#include <thread>

namespace tauten::core {

/// Returns the number that was asked for or, for 0, that of the cores that this process may use.
inline std::size_t threads_for(std::size_t asked) {
  if (asked != 0) return asked;
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return static_cast<std::size_t>(CPU_COUNT(&allowed));
  return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace tauten::core

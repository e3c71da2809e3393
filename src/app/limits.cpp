#include "app/limits.hpp"

namespace tauten::core {

Limits::Limits(SolverOptions& options, Memory memory)
    : deadline_(options.time_limit, options.stop) {
  options.stop = deadline_.token();
  if (options.time_limit) options.deadline = detail::Deadline::end_of(*options.time_limit);
  if (memory != Memory::watched || !options.memory_limit || options.budget != nullptr) return;
  options.budget = &budget_.emplace(*options.memory_limit);
  // Pages that the heap has kept from earlier work would hide the growth.
  release_free_memory();
  watcher_ = std::jthread([this, ceiling = MemoryBudget::ceiling(*options.memory_limit),
                           before = resident_bytes()](const std::stop_token& done) {
    for (; !done.stop_requested(); std::this_thread::sleep_for(MemoryBudget::kPeriod)) {
      const std::uint64_t growth = std::max(resident_bytes(), before) - before;
      budget_->note_usage(growth);
      if (growth >= ceiling) return deadline_.relay()();
    }
  });
}

}  // namespace tauten::core

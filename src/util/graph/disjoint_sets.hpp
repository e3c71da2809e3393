#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

namespace tauten::core {

/// This is a union-find structure with path halving. Each element begins in a set of its own.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parents_(size) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  std::uint32_t find(std::uint32_t element) {
    while (parents_[element] != element) element = parents_[element] = parents_[parents_[element]];
    return element;
  }

  /// The representative of the second set stands for the union.
  void unite(std::uint32_t first, std::uint32_t second) {
    const std::uint32_t root = find(second);
    parents_[find(first)] = root;
  }

 private:
  std::vector<std::uint32_t> parents_;
};

}  // namespace tauten::core

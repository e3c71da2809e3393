#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "app/problem_files.hpp"
#include "model/options.hpp"

namespace tauten::core::cli {

enum class Command : std::uint8_t {
  print_text,
  register_minizinc,
  propagate,
  solve,
  explain,
  count
};

/// The base holds what the table of options declares. The rest is about files and printing.
struct Options : SolverOptions {
  Command command = Command::print_text;
  std::string text;  // the help or the version

  std::vector<std::string> files;
  std::optional<Language> language;
  std::optional<std::string> calculus;
  std::optional<std::string> evidence;
  std::vector<std::string> assumptions;
  std::optional<std::string> hint_file;
  bool json = false;
  bool summary = false;
  bool verbose = false;
  bool intermediate = false;
  bool statistics = false;
  bool mpi = false;
  std::optional<std::string> report_file;

  std::string algorithm;
  std::optional<std::string> order_names;
  std::optional<std::string> why;
  bool fix = false;
  bool marginals = false;

  /// Says whether the search is split into cubes that may outlast this process or leave it.
  [[nodiscard]] bool uses_mpi_or_checkpoint() const { return mpi || !checkpoint.empty(); }
};

inline bool is_for_networks_only(std::string_view algorithm) {
  return algorithm == "minimal" || algorithm == "ppc";
}

/// Takes what follows the program's name. Throws std::invalid_argument on bad usage.
Options parse_options(const std::vector<std::string>& arguments);

}  // namespace tauten::core::cli

// This file reads problem files into a Model, for the library and the command alike.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "formats/networks/reader.hpp"
#include "model/model.hpp"
#include "util/io/input.hpp"

namespace tauten::core {

enum class Language : std::uint8_t {
  xcsp3,
  flatzinc,
  minizinc,
  mps,
  lp,
  opb,
  cpsat,
  json,
  wcsp,
  uai,
  csv,
  gqr,
  dimacs
};

constexpr bool is_weighted(Language language) {
  return language == Language::wcsp || language == Language::uai;
}

/// Returns the format whose conventions the answers follow.
Format format_of(Language language);

/// Throws std::invalid_argument on an unknown name.
Language language_named(const std::string& name);

struct WeightedProblem;

struct Loaded {
  Model model;

  /// For a MiniZinc model, this says how solutions are to be printed.
  std::optional<std::string> output_model;

  /// This lists, in order, the Source::index of each table whose costs or probabilities the model
  /// leaves out.
  std::vector<std::uint32_t> unused;

  /// If the options ask for it, this is the CRC of the text, or of a MiniZinc model's FlatZinc and
  /// names.
  std::optional<std::uint64_t> digest;
  bool is_xcsp3 = false;
};

/// The files hold one problem: a single file, or a MiniZinc model with its data.
class ProblemFiles {
 public:
  /// Looks at the start of the first file unless the language is given. Throws what Input throws,
  /// and std::invalid_argument if anything but MiniZinc comes in several files.
  ProblemFiles(std::vector<std::string> paths, std::optional<Language> language,
               ReadOptions options);

  [[nodiscard]] Language language() const { return language_; }

  /// Call it once. With `own_variables`, a MiniZinc model declares its variables rather than what
  /// its output item shows.
  Loaded read(bool own_variables);

  /// Reads a wcsp or UAI file. `evidence` is a path, or empty.
  WeightedProblem read_weighted(const std::string& evidence);

  void set_memory_limit(std::uint64_t bytes) { options_.memory_limit = bytes; }

  [[nodiscard]] bool has_networks() const { return language_ >= Language::csv; }
  std::vector<Network> read_networks(SharedCalculus calculus);

 private:
  Language recognise();
  Loaded read_minizinc(bool own_variables);

  std::vector<std::string> paths_;
  ReadOptions options_;
  Input first_;
  Language language_;
};

/// Declares the variables that a FlatZinc file names but does not mark for output.
void declare_named_variables(Model& model);

}  // namespace tauten::core

#include "cli/registration.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>

#include "tauten/error.hpp"
#include "util/io/output_file.hpp"

namespace tauten::core::cli {

std::string register_with_minizinc() try {
  namespace fs = std::filesystem;
  const char* home = std::getenv("HOME");  // NOLINT(concurrency-mt-unsafe)
  if (home == nullptr || *home == '\0')
    throw Error("the variable HOME is not set, so MiniZinc's folder cannot be found");
  const fs::path own =
      fs::read_symlink("/proc/self/exe").parent_path().parent_path() / "share/minizinc/solvers";
  std::ifstream text(own / "tauten.msc");
  if (!text) throw Error(fmt::format("the installation lacks {}", (own / "tauten.msc").string()));
  auto configuration = nlohmann::ordered_json::parse(text);
  for (const char* key : {"mznlib", "executable"})
    configuration[key] = fs::canonical(own / configuration.at(key).get<std::string>()).string();

  const fs::path target = fs::path(home) / ".minizinc/solvers/tauten.msc";
  fs::create_directories(target.parent_path());
  OutputFile file(target.string());
  file.write(configuration.dump(2) + '\n');
  file.commit();
  return fmt::format(
      "MiniZinc now has the solver tauten, and its IDE has it after a restart.\n"
      "To undo this, delete {}\n",
      target.string());
} catch (const std::filesystem::filesystem_error& error) {
  throw Error(fmt::format("{}: {}", error.path1().string(), error.code().message()));
} catch (const nlohmann::json::exception& error) {
  throw Error(fmt::format("the solver configuration cannot be made: {}", error.what()));
}

}  // namespace tauten::core::cli

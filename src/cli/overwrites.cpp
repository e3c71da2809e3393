#include "cli/overwrites.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <stdexcept>

#include "app/model_output.hpp"
#include "cli/weighted/problem.hpp"
#include "formats/networks/reader.hpp"
#include "util/io/output_file.hpp"

namespace tauten::core::cli {
namespace {

struct GuardedFile {
  std::string path;
  std::string role;
  bool is_problem = false;
};

std::vector<GuardedFile> files_to_read(const Options& options, Language language) {
  std::vector<GuardedFile> files;
  const auto add = [&](const std::string& path, std::string_view role) {
    files.push_back({path == "-" ? "/dev/stdin" : path,
                     path == "-" ? "the file on standard input" : fmt::format("{} {}", role, path),
                     files.empty()});
  };
  for (const std::string& path : options.files) add(path, "the input");
  if (options.hint_file) add(*options.hint_file, "the hint");
  if (const std::string path = evidence_file(options, language); !path.empty())
    add(path, "the evidence");
  for (const std::string& path : calculus_files(options.calculus.value_or("")))
    add(path, "the calculus");
  return files;
}

/// Only MiniZinc knows which files a model includes.
bool may_be_included(const std::string& path) {
  std::error_code error;
  return std::filesystem::canonical(path, error).extension() == ".mzn";
}

}  // namespace

void refuse_overwrites(const Options& options, Language language) {
  if (options.output.empty() && !options.report && options.checkpoint.empty()) return;
  std::vector<GuardedFile> guarded = files_to_read(options, language);
  const bool keeps_format = language == Language::xcsp3 || language >= Language::csv ||
                            (language == Language::json && !names_xcsp3(options.output));
  for (const auto& [flag, path] :
       {std::pair<std::string_view, std::string>("--output", options.output),
        {"--report", options.report_file.value_or("")},
        {"--checkpoint", options.checkpoint}}) {
    if (path.empty() || path == "-") continue;
    std::string victim;
    if (language == Language::minizinc && may_be_included(path))
      victim = "a MiniZinc file that the model may include";
    // A name such as /dev/stdout asks for just that.
    if (!path.starts_with("/dev/") && !path.starts_with("/proc/") && flag != "--output" &&
        same_file(path, "/dev/stdout"))
      victim = "the file that standard output goes to";
    for (const GuardedFile& file : guarded) {
      const bool may_replace = file.is_problem && flag == "--output" && keeps_format;
      if (!may_replace && same_file(path, file.path)) victim = file.role;
    }
    if (!victim.empty()) {
      throw std::invalid_argument(
          fmt::format("{} {} would replace {}; name another file", flag, path, victim));
    }
    guarded.push_back({path, fmt::format("the file of {}", flag)});
  }
}

}  // namespace tauten::core::cli

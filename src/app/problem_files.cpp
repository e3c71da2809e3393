#include "app/problem_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <filesystem>
#include <fstream>
#include <map>
#include <stdexcept>
#include <utility>

#include "app/weighted_problem.hpp"
#include "formats/cpsat/reader.hpp"
#include "formats/flatzinc/compile.hpp"
#include "formats/flatzinc/json_form.hpp"
#include "formats/flatzinc/origins.hpp"
#include "formats/flatzinc/process.hpp"
#include "formats/flatzinc/reader.hpp"
#include "formats/flatzinc/symbols.hpp"
#include "formats/foreign.hpp"
#include "formats/json/model_form.hpp"
#include "formats/linear/reader.hpp"
#include "formats/minizinc/introduced_names.hpp"
#include "formats/minizinc/switches.hpp"
#include "formats/weighted/reader.hpp"
#include "formats/xcsp3/reader.hpp"
#include "tauten/error.hpp"

namespace tauten::core {
namespace {

namespace fs = std::filesystem;

/// Returns the file's name, less the ending that compression added.
fs::path uncompressed_name(const std::string& path) {
  const fs::path name = fs::path(path).filename();
  const fs::path ending = name.extension();
  return ending == ".xz" || ending == ".lzma" || ending == ".gz" ? name.stem() : name;
}

bool has_minizinc_ending(const std::string& path) {
  const fs::path ending = uncompressed_name(path).extension();
  return ending == ".mzn" || ending == ".dzn" || ending == ".json";
}

/// Skips white space and `%` comments.
std::string_view first_statement(std::string_view text) {
  for (;;) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    if (!text.starts_with('%')) return text;
    text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
  }
}

bool opens_with_word(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::any_of(words.begin(), words.end(), [&](std::string_view word) {
    return text.starts_with(word) &&
           (text.size() == word.size() ||
            std::isalpha(static_cast<unsigned char>(text[word.size()])) == 0);
  });
}

/// To MiniZinc such a text is one line, which its first comment would swallow.
bool ends_lines_with_returns(std::string_view text) {
  return text.find('\r') != std::string_view::npos && text.find('\n') == std::string_view::npos;
}

/// MiniZinc reads only plain UTF-8, from files with its own endings.
bool minizinc_can_read(const std::string& path, Input& input) {
  std::error_code error;
  if (!has_minizinc_ending(path) || uncompressed_name(path) != fs::path(path).filename() ||
      !fs::is_regular_file(path, error) || ends_lines_with_returns(input.peek())) {
    return false;
  }
  std::array<char, 64> raw{};
  const std::string_view decoded = input.peek().substr(0, raw.size());
  std::ifstream file(path, std::ios::binary);
  file.read(raw.data(), raw.size());
  return decoded == std::string_view(raw.data(), static_cast<std::size_t>(file.gcount()));
}

/// Writes the decoded text in a new folder, beside links to what the original could include.
std::string write_plain_copy(const std::string& path, Input& input, const fs::path& folder,
                             bool is_model) {
  fs::path name = path == "-" ? fs::path("stdin") : uncompressed_name(path);
  if (!has_minizinc_ending(path)) name += is_model ? ".mzn" : ".dzn";
  std::error_code error;
  fs::create_directory(folder, error);
  std::ofstream copy(folder / name, std::ios::binary);
  const char in_place_of_return = ends_lines_with_returns(input.peek()) ? '\n' : '\r';
  for (std::string chunk(input.next()); !chunk.empty(); chunk = input.next()) {
    std::replace(chunk.begin(), chunk.end(), '\r', in_place_of_return);
    copy << chunk;
  }
  if (!copy.flush()) throw LimitError("cannot write " + (folder / name).string());

  for (const auto& entry : fs::directory_iterator(fs::absolute(path).parent_path(), error)) {
    if (entry.path().extension() == ".mzn" || entry.is_directory(error)) {
      fs::create_symlink(entry.path(), folder / entry.path().filename(), error);
    }
  }
  return folder / name;
}

std::string replace_all(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

}  // namespace

ProblemFiles::ProblemFiles(std::vector<std::string> paths, std::optional<Language> language,
                           ReadOptions options)
    : paths_(std::move(paths)),
      options_(std::move(options)),
      first_(Input::open(paths_.at(0), options_.stop)),
      language_(language ? *language : recognise()) {
  if (language_ != Language::minizinc && paths_.size() > 1) {
    throw std::invalid_argument(
        fmt::format("only a MiniZinc model takes further files, and {} is none{}", first_.name(),
                    language_ == Language::uai ? "; evidence goes after --evidence" : ""));
  }
}

Language ProblemFiles::recognise() {
  const std::string_view head = first_.peek();
  if (head.empty() && paths_.size() == 1) throw InputError(first_.name(), 1, "the file is empty");
  const std::string_view text = first_statement(head);
  const fs::path ending = uncompressed_name(paths_.front()).extension();
  if (looks_like_cpsat(head) || ending == ".pbtxt") return Language::cpsat;
  refuse_foreign_text(first_.name(), ending.native(), head);

  // A wcsp file opens with its name, which may be any word, and so may look like another format.
  const bool has_wcsp_header = looks_like_wcsp(head);
  if (has_wcsp_header && ending == ".wcsp") return Language::wcsp;
  if (looks_like_uai(head)) return Language::uai;
  if (text.starts_with('<') && ending != ".csv") return Language::xcsp3;

  // FlatZinc is a part of MiniZinc, so a model may well open like a flat file.
  const bool is_data = ending != ".mzn";
  if (std::any_of(paths_.begin(), paths_.end(), has_minizinc_ending)) {
    if (paths_.size() > 1 || !is_data) return Language::minizinc;
  }
  if (paths_.size() == 1 && flatzinc::is_json_form(head))
    return is_model_form(head) ? Language::json : Language::flatzinc;
  const bool opens_like_flatzinc =
      text.empty() || opens_with_word(text, {"predicate", "var", "array", "int", "bool", "set",
                                             "float", "constraint", "solve"});
  if (opens_like_flatzinc && !text.empty() && ending == ".fzn" && !has_wcsp_header)
    return Language::flatzinc;
  if (const auto format = recognise_network(head)) {
    return format == Network::Format::csv   ? Language::csv
           : format == Network::Format::gqr ? Language::gqr
                                            : Language::dimacs;
  }
  if (ending == ".csv") return Language::csv;
  if (const auto format = recognise_linear(head, ending.native())) {
    return format == Format::mps  ? Language::mps
           : format == Format::lp ? Language::lp
                                  : Language::opb;
  }
  const bool opens_with_comment =
      head.substr(0, head.size() - text.size()).find('%') != std::string_view::npos ||
      text.starts_with("/*");
  if (has_wcsp_header && !opens_with_comment) return Language::wcsp;
  if (text.starts_with("/*") || opens_with_word(text, {"include", "enum", "function", "output"})) {
    return Language::minizinc;
  }
  if (opens_like_flatzinc || ending == ".fzn") return Language::flatzinc;
  if (ending == ".wcsp") return Language::wcsp;
  if (ending == ".uai") return Language::uai;
  if (ending == ".pb") return Language::cpsat;
  const auto line = 1 + std::count(head.data(), text.data(), '\n');
  throw InputError(first_.name(), static_cast<std::size_t>(line),
                   "this is not XCSP3, FlatZinc, a MiniZinc model, MPS, LP, OPB, a CP-SAT model, "
                   "wcsp, UAI or a network");
}

std::vector<Network> ProblemFiles::read_networks(SharedCalculus calculus) {
  if (!has_networks()) throw InputError(first_.name(), 0, "this is a model, not a network");
  const auto format = language_ == Language::csv   ? Network::Format::csv
                      : language_ == Language::gqr ? Network::Format::gqr
                                                   : Network::Format::dimacs;
  return core::read_networks(first_, format, std::move(calculus), options_);
}

WeightedProblem ProblemFiles::read_weighted(const std::string& evidence) {
  if (language_ == Language::wcsp) {
    if (!evidence.empty()) throw std::invalid_argument("evidence is for UAI files only");
    return {read_wcsp(first_, options_), first_.name()};
  }
  // Only the ending tells LG files from UAI files.
  if (const fs::path ending = uncompressed_name(paths_.front()).extension();
      ending == ".LG" || ending == ".lg") {
    throw UnsupportedError(first_.name(), 0, "the LG format, of logarithms, is not supported");
  }
  WeightedProblem problem{read_uai(first_, options_), first_.name()};
  if (evidence.empty()) return problem;
  Input input = Input::open(evidence, options_.stop);
  problem.observed = read_evidence(input, problem.factors);
  problem.evidence_file = input.name();
  return problem;
}

Loaded ProblemFiles::read(bool own_variables) {
  if (is_weighted(language_)) {
    throw InputError(first_.name(), 0,
                     language_ == Language::wcsp ? "this is a wcsp file: use load_wcsp"
                                                 : "this is a UAI file: use load_uai");
  }
  if (has_networks()) throw InputError(first_.name(), 0, "this is a network: load it as one");
  if (language_ == Language::minizinc) return read_minizinc(own_variables);
  if (options_.digest) first_.start_digest();
  const bool flat = language_ == Language::flatzinc;
  Model model = flat                           ? read_flatzinc(first_, options_)
                : language_ == Language::json  ? read_model_form(first_, options_)
                : language_ == Language::cpsat ? read_cpsat(first_, first_.name(), options_)
                : language_ == Language::xcsp3
                    ? read_xcsp3(first_, options_)
                    : read_linear(first_, format_of(language_), options_);
  if (flat) flatzinc::tidy_origins(model);
  return {.model = std::move(model),
          .digest = first_.digest(),
          .is_xcsp3 = language_ == Language::xcsp3};
}

Loaded ProblemFiles::read_minizinc(bool own_variables) {
  const flatzinc::TemporaryFolder copies;
  MiniZincJob job{.files = paths_, .own_variables = own_variables};
  for (std::size_t k = 0; k < paths_.size(); ++k) {
    Input input = k == 0 ? std::move(first_) : Input::open(paths_[k], options_.stop);
    if (minizinc_can_read(paths_[k], input)) continue;
    job.files[k] = write_plain_copy(paths_[k], input, copies.path(std::to_string(k)), k == 0);
  }
  std::optional<minizinc::SelectorRewriter> selectors;
  if (options_.origins == Origins::separable) selectors.emplace(options_.stop);
  std::map<std::string, std::string> names;
  for (std::size_t k = 0; k < paths_.size(); ++k) {
    std::string& file = job.files[k];
    if (selectors && file.ends_with(".mzn")) file = selectors->rewrite(file, paths_[k]);
    names[file] = paths_[k];
  }
  if (selectors) {
    job.files.push_back(selectors->prelude());
    names.insert(selectors->names().begin(), selectors->names().end());
  }
  const auto with_own_names = [&](std::string message) {
    for (const auto& [path, name] : names) message = replace_all(std::move(message), path, name);
    return message;
  };
  ReadOptions options = options_;
  if (options.warn) {
    options.warn = [&](const std::string& message) { options_.warn(with_own_names(message)); };
  }
  try {
    CompiledMiniZinc compiled = compile_minizinc(job, options);
    compiled.model.file = with_own_names(compiled.model.file);
    if (selectors) {
      selectors->attach(compiled.model);
    } else {
      flatzinc::follow_paths(compiled.model, [&](const std::string& path) {
        std::error_code error;
        for (const auto& [given, name] : names) {
          if (fs::equivalent(given, path, error)) return name;
        }
        return path;
      });
    }
    minizinc::hide_introduced_names(compiled.model);
    compiled.model.separable = selectors.has_value();
    return {std::move(compiled.model), std::move(compiled.output_model), {}, compiled.digest};
  } catch (const UnsupportedError& error) {
    throw UnsupportedError("", 0, with_own_names(error.what()));
  } catch (const InputError& error) {
    throw InputError("", 0, with_own_names(error.what()));
  }
}

Format format_of(Language language) {
  if (language == Language::mps) return Format::mps;
  if (language == Language::lp) return Format::lp;
  if (language == Language::opb) return Format::opb;
  if (language == Language::cpsat) return Format::cpsat;
  return language == Language::xcsp3 || language == Language::json || is_weighted(language)
             ? Format::xcsp3
             : Format::flatzinc;
}

Language language_named(const std::string& name) {
  if (name == "xcsp3" || name == "xcsp" || name == "xml") return Language::xcsp3;
  if (name == "flatzinc" || name == "fzn") return Language::flatzinc;
  if (name == "minizinc" || name == "mzn") return Language::minizinc;
  if (name == "mps") return Language::mps;
  if (name == "lp") return Language::lp;
  if (name == "opb") return Language::opb;
  if (name == "cpsat") return Language::cpsat;
  if (name == "json") return Language::json;
  if (name == "wcsp") return Language::wcsp;
  if (name == "uai") return Language::uai;
  if (name == "csv") return Language::csv;
  if (name == "gqr") return Language::gqr;
  if (name == "dimacs") return Language::dimacs;
  throw std::invalid_argument(
      fmt::format("there is no format '{}'; choose from xcsp3, flatzinc, minizinc, mps, lp, opb, "
                  "cpsat, json, wcsp, uai, csv, gqr, dimacs",
                  name));
}

void declare_named_variables(Model& model) {
  if (model.format != Format::flatzinc) return;
  std::vector<bool> declared(model.variables.size());
  for (const Declaration& declaration : model.declarations) {
    for (const Term cell : declaration.cells) {
      if (cell.is_variable()) declared[cell.id()] = true;
    }
  }
  for (VarId id = 0; id < model.variables.size(); ++id) {
    const std::string& name = model.variables[id].name;
    if (!declared[id] && !name.empty() && !flatzinc::is_introduced(name)) {
      model.declarations.push_back({name, {}, {Term::variable(id)}});
    }
  }
}

}  // namespace tauten::core

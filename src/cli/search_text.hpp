// These classes write the results of a search in each format's convention.
#pragma once

#include <memory>
#include <string>

#include "cli/options.hpp"
#include "solve/solve.hpp"
#include "util/io/json.hpp"

namespace tauten::core::cli {

struct Timing {
  double reading = 0;
  double solving = 0;  // without reading and printing
};

/// Each function appends to `out`.
class SearchText {
 public:
  virtual ~SearchText() = default;

  /// Writes a solution, or a point of a Pareto front, as soon as it is found.
  virtual void found(std::string& out, const Solution& solution) = 0;
  virtual void ended(std::string& out, const SearchResult& result, const Timing& timing) = 0;
};

void write_json_origin(JsonWriter& json, const Origin& origin);

/// Writes the name of a value of the declaration's enum, or null for the 0 of an absent one.
void write_json_member(JsonWriter& json, const Declaration& declaration, Int value);

/// Writes the field `solution` and, if the model has enums, `named_solution`.
void write_json_solution(JsonWriter& json, const Model& model, const Assignment& values);

/// The options and the model must outlive the result.
std::unique_ptr<SearchText> make_search_text(const Options& options, const Model& model);

}  // namespace tauten::core::cli

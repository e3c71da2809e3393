// A model is a problem as plain data. Readers build one and nothing else.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "model/constraint_list.hpp"
#include "model/search_plan.hpp"
#include "model/set_term.hpp"
#include "tauten/origin.hpp"

namespace tauten::core {

struct Variable {
  /// The domain has only representable values. An open end stands at plus or minus kMaxValue.
  IntSet domain;
  bool open_below = false;
  bool open_above = false;

  /// The name is empty for a variable that is known only as a cell of a Declaration.
  std::string name;

  [[nodiscard]] bool is_open() const { return open_below || open_above; }
};

enum class ValueType : std::uint8_t { integer, boolean, symbol };

/// These name the members of an enum, which stand for `first`, `first + 1` and so on.
struct LabelList {
  std::vector<std::string> names;
  Int first = 1;

  [[nodiscard]] bool has(Int number) const {
    return number >= first && number - first < std::ssize(names);
  }
  bool operator==(const LabelList&) const = default;
};

/// Labels may be null.
using Labels = std::shared_ptr<const LabelList>;

/// A declaration is a variable or an array that the user named and wants to see in results.
struct Declaration {
  std::string name;
  std::vector<Range> axes;  // none for a single variable

  /// The cells are in row-major order. Each is a variable, a constant, or none for a hole. A
  /// variable may occur more than once.
  Terms cells;
  ValueType type = ValueType::integer;

  /// These are what people call the indices and values. There may be fewer than there are axes.
  std::vector<Labels> axis_labels;
  Labels value_labels;

  /// If given, this is the text that follows each index in a cell's name. With it, the fields of an
  /// array of records are arrays too: `].start` makes `task[1].start`. Several declarations may
  /// share a name.
  std::vector<std::string> punctuation;

  /// The last axis runs over the possible elements of a set, and a cell says whether it is in.
  bool membership = false;
};

/// An output is what FlatZinc prints in each solution. It has either cells or sets.
struct Output {
  Declaration declaration;
  std::vector<SetTerm> sets;
};

enum class Goal : std::uint8_t { satisfy, minimize, maximize };

/// A file with decimals has an objective of (scale * value + offset) / 10^decimals, where the value
/// is that of the model's term. The scale is positive. Only reports and the gap use these units.
struct ObjectiveUnits {
  Int scale = 1;
  Wide offset = 0;
  int decimals = 0;

  bool operator==(const ObjectiveUnits&) const = default;
};

struct Objective {
  Goal goal = Goal::satisfy;

  /// There is one term, or several in lexicographic order. A solution has them all defined.
  Terms terms;
  std::uint32_t line = 0;
  ObjectiveUnits units;

  /// The user gave a list of terms, perhaps of one, and so gets a list of values.
  bool ranked = false;

  /// The terms have no order, and their Pareto front is asked for.
  bool pareto = false;

  /// These terms are the negations of the user's, which have the other goal.
  std::vector<std::uint32_t> negated{};

  /// Turns the values of the terms into the user's.
  [[nodiscard]] std::vector<Int> shown(std::vector<Int> values) const {
    for (const std::uint32_t k : negated) values[k] = -values[k];
    return values;
  }
};

/// A background constraint makes `broken` 1 exactly where a soft constraint does not hold.
struct SoftConstraint {
  VarId broken = 0;
  Int weight = 1;
  Origin origin;
};

/// A drawing says where the nodes of a circuit lie, so that a report can draw a solution's routes.
/// It changes no solution, and is no part of the digest.
struct Drawing {
  struct Place {
    double x = 0;
    double y = 0;  // grows upwards
  };

  /// These are as in Circuit: a node that is its own successor is skipped. They may be expressions.
  Terms successors;
  Int first_index = 0;

  /// There is a place for each node. There may be fewer labels; a node without one shows its index.
  std::vector<Place> places;
  std::vector<std::string> labels;

  /// These nodes, counted from 0, are copies of the depot. A new route starts at each.
  std::vector<std::uint32_t> depots;
};

enum class Format : std::uint8_t { xcsp3, flatzinc, mps, lp, opb, cpsat };

struct Model {
  std::string file;  // for messages
  Format format = Format::xcsp3;
  std::vector<Variable> variables;

  /// Two solutions count as one if they agree on all of these.
  std::vector<Declaration> declarations;

  /// For FlatZinc, these say what is printed, by flat names. The declarations cover the same
  /// variables.
  std::vector<Output> outputs;

  /// These are the Source::index of each assumption, such as FlatZinc's `fzn_assume`, and the
  /// Booleans that those require. Only a CP-SAT model has negated ones.
  std::vector<std::uint32_t> assuming;
  Terms assumptions;

  /// These are the names of symbolic values: value k is symbols[k].
  std::vector<std::string> symbols;
  Expressions expressions;
  ConstraintList constraints;

  /// This is indexed by Source::index. Readers fill it only on request, so it may be shorter.
  std::vector<Origin> origins;
  Objective objective;
  SearchPlan search;
  std::vector<Drawing> drawings;
  std::vector<SoftConstraint> soft;

  /// Its constraints are as written, not as MiniZinc has folded them together.
  bool separable = true;

  Term add_variable(IntSet domain) {
    variables.push_back({std::move(domain)});
    return Term::variable(static_cast<VarId>(variables.size() - 1));
  }

  void set_origin(std::uint32_t source, Origin origin) {
    while (origins.size() <= source) origins.push_back({.index = origins.size()});
    origins[source] = std::move(origin);
  }

  /// Returns a Source::index that nothing has yet. It takes time linear in the model.
  [[nodiscard]] std::uint32_t next_source() const {
    std::size_t next = origins.size();
    for (const Constraint& constraint : constraints) {
      next = std::max<std::size_t>(next, constraint.source.index + 1);
    }
    return static_cast<std::uint32_t>(next);
  }
};

/// An assignment has a value for each variable of a model.
using Assignment = std::vector<Int>;

/// The cell is a variable or a constant.
inline Int value_in(const Assignment& values, Term cell) {
  return cell.is_variable() ? values[cell.id()] : cell.value();
}

}  // namespace tauten::core

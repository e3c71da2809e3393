#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "tauten/constraint.hpp"
#include "tauten/routing.hpp"
#include "tauten/scheduling.hpp"

namespace tauten {

namespace detail {
struct ModelData;
}

struct LoadOptions {
  /// These are the data files of a MiniZinc model.
  std::vector<std::string> data;

  /// This is called with "FILE:LINE: CAUSE", for instance on an unknown annotation.
  std::function<void(const std::string&)> on_warning;

  /// This keeps the constraints of a MiniZinc model apart for `explain`, `why` and `fix`, at some
  /// cost in speed. Other formats need no such care.
  bool explainable = false;

  /// A stop request ends the reading with LimitError.
  std::stop_token stop;

  /// It is `xcsp3`, `flatzinc`, `minizinc`, `mps`, `lp`, `opb`, `cpsat` or `json`. If it is empty,
  /// the content decides.
  std::string format;

  /// A model that would need more bytes than this is refused with LimitError.
  std::uint64_t memory_limit = std::uint64_t{4} << 30;
};

/// A label is what an explanation shows beside a constraint. Any part may be left out.
struct Label {
  std::string name;
  std::string file;
  std::size_t line = 0;
};

/// A model has variables, constraints and an objective. Any number of threads may read, propagate
/// or solve one that none is changing. Using another model's variable throws std::invalid_argument.
class Model {
 public:
  Model();

  /// The variables that the original has now are valid in the copy too.
  Model(const Model& other);
  Model& operator=(const Model& other) { return *this = Model(other); }
  Model(Model&& other) noexcept;
  Model& operator=(Model&& other) noexcept;
  ~Model();

  /// Reads XCSP3, FlatZinc, MiniZinc, MPS, LP, OPB, a CP-SAT model or what `save` wrote, compressed
  /// or not. Throws InputError or LimitError.
  static Model load(const std::string& path, const LoadOptions& options = {});

  /// Writes the JSON form, whole or not at all, or XCSP3 if the name ends in `.xml`. Throws
  /// UnsupportedError for a Propagator of yours, or for what XCSP3 cannot say, and Error.
  void save(const std::string& path) const;

  /// A variable without a name is called `_v` and its number. Throws std::invalid_argument if the
  /// name is taken.
  Var add_variable(const Domain& domain, const std::string& name = {});

  /// The variables are called `name[0]`, `name[1]` and so on.
  std::vector<Var> add_variables(std::size_t count, const Domain& domain,
                                 const std::string& name = {});

  /// Adds an array with these sizes, in row-major order. A cell is called like `name[1][2]`.
  std::vector<Var> add_array(const std::vector<std::size_t>& sizes, const Domain& domain,
                             const std::string& name = {});

  /// This is the same with a domain for each cell.
  std::vector<Var> add_array_of(const std::vector<std::size_t>& sizes,
                                const std::vector<Domain>& domains, const std::string& name = {});

  /// These add variables whose values 0, 1 and so on go by these names, which must differ.
  Var add_enum(const std::vector<std::string>& labels, const std::string& name = {});
  std::vector<Var> add_enum_array(const std::vector<std::size_t>& sizes,
                                  const std::vector<std::string>& labels,
                                  const std::string& name = {});

  /// These add a task whose duration is given, or is a new variable with these values. The label
  /// goes to the constraints that the options call for, such as the deadline.
  IntervalVar add_interval(const Expr& duration, const IntervalOptions& options = {},
                           const Label& label = {});
  IntervalVar add_interval(const Domain& durations, const IntervalOptions& options = {},
                           const Label& label = {});

  /// Adds routes that leave a depot, visit each other place once between them, and come back.
  /// distances[i][j] is from place i to place j. It sets no objective. Throws std::invalid_argument
  /// if the data do not fit together, and has then added nothing.
  Routes add_routes(const std::vector<std::vector<Value>>& distances,
                    const RoutesOptions& options = {}, const Label& label = {});

  /// Returns the `index` by which explanations know the constraint.
  std::size_t add(const Constraint& constraint, const Label& label = {});

  /// Adds a constraint that may be broken, and returns its penalty: the weight where it is broken,
  /// and else 0. A penalty that no constraint or objective uses is added to the last objective, to
  /// make that worse. Without an objective, their sum is minimised.
  Expr add_soft(const Constraint& constraint, Value weight = 1, const Label& label = {});

  /// Each replaces any earlier objective.
  void minimize(const Expr& objective);
  void maximize(const Expr& objective);

  /// These do the same with several in lexicographic order, the most important first.
  void minimize_ranked(const ExprList& objectives);
  void maximize_ranked(const ExprList& objectives);

  /// The search branches on these variables, after those of earlier calls, as under a search
  /// annotation. `select` is `input_order`, `first_fail`, `smallest` or the like, and `value` is
  /// `min`, `max`, `split` or the like. Throws std::invalid_argument on an unknown name.
  void add_search_order(const std::vector<Var>& variables, std::string_view select = "input_order",
                        std::string_view value = "min");

  /// Returns the names in the order of declaration, with each cell of an array on its own, such as
  /// `x[2]`.
  [[nodiscard]] std::vector<std::string> variable_names() const;

  /// Throws std::invalid_argument if there is none of that name.
  [[nodiscard]] Var variable(std::string_view name) const;

 private:
  friend detail::Access;

  std::unique_ptr<detail::ModelData> data_;
};

/// Returns the variables, the constraints and the objective for people. Long lists are cut short.
std::string describe(const Model& model);

}  // namespace tauten

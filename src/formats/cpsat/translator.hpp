// The translator turns a parsed CpModelProto into a model, and holds the pieces that all its kinds
// of constraint are made of.
#pragma once

#include <cpsat/schema/cp_model.pb.h>

#include <map>
#include <span>
#include <string>

#include "model/describe.hpp"
#include "model/linear_expr.hpp"
#include "model/model.hpp"
#include "util/io/input.hpp"

namespace tauten::core::cpsat {

namespace proto = cpsat_proto;

template <class T>
using Numbers = google::protobuf::RepeatedField<T>;
using References = Numbers<std::int32_t>;
using ExpressionList = google::protobuf::RepeatedPtrField<proto::Expression>;

/// By the number of a model's field, these are the lines of its items. A binary file has none.
using Lines = std::map<int, std::vector<std::uint32_t>>;

class Translator {
 public:
  Translator(const proto::CpModelProto& source, Lines lines, const std::string& file,
             const ReadOptions& options);

  /// Call it once.
  Model run();

  const proto::CpModelProto& parsed;
  Model model;

  // These members speak of the item that is being read.

  /// Makes it an item of the model's field with that number.
  void enter(int field, int item = 0);
  [[nodiscard]] std::uint32_t line() const;

  /// These throw InputError and UnsupportedError.
  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void refuse(const std::string& what) const;
  void warn(const std::string& cause) const;
  void require_equal_lengths(int a, int b, std::string_view fields) const;

  /// Refuses a message with a field that the schema lacks.
  template <class Message>
  const Message& known(const Message& message) const {
    if (!message.unknown_fields().empty()) refuse_field(message.unknown_fields().field(0));
    return message;
  }

  // These members read operands. A variable with one value is read as that constant.

  [[nodiscard]] Term constant(Wide value) const;
  Term literal(std::int32_t reference);
  Terms literals(const References& references);

  /// Returns the constant 1 for no literals.
  Term conjunction(const Terms& literals);

  /// Returns the value where the literal is 1, and otherwise 0.
  Term where(Term literal, Term value);

  [[nodiscard]] LinearTerm weighted(Wide weight, std::int32_t reference) const;

  /// The terms of a sum are different variables, and perhaps the constant 1.
  [[nodiscard]] LinearExpr sum(const References& variables, const Numbers<std::int64_t>& weights,
                               Wide offset = 0) const;
  [[nodiscard]] LinearExpr sum(const proto::Expression& expression) const;
  [[nodiscard]] std::pair<Wide, Wide> range(const LinearExpr& sum) const;
  Term term(const LinearExpr& sum);
  Term term(const proto::Expression& expression) { return term(sum(expression)); }
  Term term(std::int32_t reference);

  /// Reads a list that older files give as references, and newer ones as expressions.
  Terms terms(const ExpressionList& expressions, const References& references = {});
  Term make(Op op, const Terms& operands) { return model.expressions.make(op, operands); }

  // These members add constraints, which need hold only where the enforcement literals do.

  [[nodiscard]] const Terms& enforcement() const { return enforcement_; }
  void post(Body body, Term also_guard = Term::constant(1));
  void post_clause(const Terms& literals);
  void post_row(const LinearExpr& sum, Relation relation, Wide limit);
  void post_in_domain(const LinearExpr& sum, const Numbers<std::int64_t>& domain);

  /// Gives the constraint a text, for kinds whose parts would not show what was written.
  [[nodiscard]] bool wants_text() const { return options_.origins != Origins::none; }
  void set_text(const std::string& text);
  void begin_source(const std::string& name);
  [[nodiscard]] std::string name_of(std::int32_t reference) const;

  /// Accounts for memory that the size of the file does not bound.
  void charge(Wide bytes);

 private:
  [[noreturn]] void refuse_field(const google::protobuf::UnknownField& field) const;
  [[nodiscard]] std::string title() const;
  [[nodiscard]] VarId variable_of(std::int32_t reference) const;
  void check_domain(const Numbers<std::int64_t>& domain) const;
  Term negation(VarId variable);
  void add_variables();
  void add_constraints();
  void add_assumptions();

  const Lines lines_;
  const ReadOptions& options_;
  int field_ = 0;
  int item_ = 0;
  Source source_;
  std::uint32_t sources_ = 0;
  Terms enforcement_;

  // These are by variable. The flags fit the cache where the domains of a large model do not.
  Terms negations_;
  std::vector<bool> is_fixed_;
  std::vector<bool> is_boolean_;
  Wide charged_ = 0;
};

// These are in constraints.cpp.
void translate(Translator& to, const proto::ConstraintProto& constraint);

// These are in scheduling.cpp.
void translate(Translator& to, const proto::Interval& interval);
void translate(Translator& to, const proto::NoOverlap& machine);
void translate(Translator& to, const proto::NoOverlap2D& boxes);
void translate(Translator& to, const proto::Cumulative& resource);
void translate(Translator& to, const proto::Reservoir& reservoir);

// These are in goals.cpp.
void translate_objective(Translator& to);
void translate_search(Translator& to);

}  // namespace tauten::core::cpsat

#include "formats/cpsat/translator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory_resource>
#include <unordered_set>

#include "formats/networks/lines.hpp"
#include "tauten/error.hpp"

namespace tauten::core::cpsat {
namespace {

using ModelProto = proto::CpModelProto;

constexpr Term kOne = Term::constant(1);
constexpr Term kZero = Term::constant(0);

/// CP-SAT's names may be empty or repeated, but a result needs each once.
void declare_variables(const ModelProto& parsed, Model& model) {
  std::pmr::monotonic_buffer_resource pool;
  std::pmr::unordered_set<std::string_view> taken(&pool);
  std::vector<VarId> renamed;
  model.declarations.reserve(model.variables.size());
  for (VarId v = 0; v < model.variables.size(); ++v) {
    const std::string& name = parsed.variables(static_cast<int>(v)).name();
    if (!name.empty() && taken.empty()) taken.reserve(model.variables.size() - v);
    if (name.empty() || !taken.insert(name).second) renamed.push_back(v);
    model.declarations.push_back({name, {}, {Term::variable(v)}});
  }
  for (const VarId v : renamed) {
    std::string& name = model.declarations[v].name;
    const std::string number = std::to_string(v);
    name += (name.empty() ? "_v" : "#") + number;
    while (taken.contains(name)) name += '#' + number;
  }
}

}  // namespace

Translator::Translator(const ModelProto& source, Lines lines, const std::string& file,
                       const ReadOptions& options)
    : parsed(source),
      model{.file = file, .format = Format::cpsat},
      lines_(std::move(lines)),
      options_(options) {}

Model Translator::run() try {
  known(parsed);
  add_variables();
  add_constraints();
  translate_objective(*this);
  add_assumptions();
  translate_search(*this);
  return std::move(model);
} catch (const UnsupportedError& error) {
  // Exact arithmetic does not know the file.
  if (std::string_view(error.what()).starts_with(model.file)) throw;
  throw UnsupportedError(model.file, line(), title() + error.what());
}

void Translator::enter(int field, int item) {
  if (options_.stop.stop_requested()) throw Interrupted{};
  field_ = field;
  item_ = item;
  enforcement_.clear();
}

std::uint32_t Translator::line() const {
  const auto found = lines_.find(field_);
  if (found == lines_.end() || found->second.empty()) return 0;
  // The numbers of a list in brackets have one entry.
  return found->second[std::min(static_cast<std::size_t>(item_), found->second.size() - 1)];
}

std::string Translator::title() const {
  if (field_ == 0) return {};
  const auto named = [&](std::string_view kind, const std::string& name) {
    return fmt::format("{} {}{}: ", kind, item_,
                       name.empty() ? "" : ' ' + network_format::in_quotes(on_one_line(name)));
  };
  if (field_ == ModelProto::kVariablesFieldNumber)
    return named("variable", parsed.variables(item_).name());
  if (field_ != ModelProto::kConstraintsFieldNumber)
    return ModelProto::descriptor()->FindFieldByNumber(field_)->name() + ": ";
  const proto::ConstraintProto& constraint = parsed.constraints(item_);
  const auto* kind =
      proto::ConstraintProto::descriptor()->FindFieldByNumber(constraint.constraint_case());
  return named(kind == nullptr ? "constraint" : kind->name() + " constraint", constraint.name());
}

void Translator::fail(const std::string& cause) const {
  throw InputError(model.file, line(), title() + cause);
}

void Translator::refuse(const std::string& what) const {
  throw UnsupportedError(model.file, line(), title() + what + " is not supported");
}

void Translator::refuse_field(const google::protobuf::UnknownField& field) const {
  refuse(fmt::format("the field with the number {}, which OR-Tools 9.15 does not have here,",
                     field.number()));
}

void Translator::warn(const std::string& cause) const {
  if (options_.warn) options_.warn(InputError(model.file, line(), title() + cause).what());
}

void Translator::require_equal_lengths(int a, int b, std::string_view fields) const {
  if (a != b) fail(fmt::format("{} have different lengths, {} and {}", fields, a, b));
}

void Translator::charge(Wide bytes) {
  if (options_.stop.stop_requested()) throw Interrupted{};
  if ((charged_ += bytes) <= Wide{options_.memory_limit}) return;
  throw LimitError(
      InputError(model.file, line(), title() + "it would pass the memory limit").what());
}

void Translator::check_domain(const Numbers<std::int64_t>& domain) const {
  if (domain.size() % 2 != 0) fail("the domain has an odd number of ends");
  for (int k = 1; k < domain.size(); ++k) {
    if (domain[k] < Wide{domain[k - 1]} + (k % 2 == 0 ? 1 : 0))
      fail("the ranges of the domain are not in ascending order");
  }
}

void Translator::add_variables() {
  charge(Wide{parsed.variables_size()} * (sizeof(Variable) + sizeof(Declaration)));
  model.variables.reserve(static_cast<std::size_t>(parsed.variables_size()));
  std::vector<Range> ranges;
  for (int k = 0; k < parsed.variables_size(); ++k) {
    enter(ModelProto::kVariablesFieldNumber, k);
    const Numbers<std::int64_t>& domain = known(parsed.variables(k)).domain();
    if (domain.empty()) fail("it has no domain");
    check_domain(domain);
    ranges.clear();
    for (int i = 0; i < domain.size(); i += 2)
      ranges.push_back({constant(domain[i]).value(), constant(domain[i + 1]).value()});
    model.add_variable(ranges.size() == 1 ? IntSet(domain[0], domain[1])
                                          : IntSet::of_ranges(ranges));
    is_fixed_.push_back(ranges.front().min == ranges.back().max);
    is_boolean_.push_back(ranges.front().min == 0 && ranges.back().max == 1);
  }
  negations_.resize(model.variables.size());
  declare_variables(parsed, model);
}

void Translator::begin_source(const std::string& name) {
  source_ = {line(), sources_++};
  if (wants_text() && !name.empty())
    model.set_origin(source_.index, {source_.index, name, model.file, source_.line});
}

void Translator::set_text(const std::string& text) {
  if (model.origins.size() <= source_.index)
    model.set_origin(source_.index, {source_.index, {}, model.file, source_.line});
  const char* separator = " if ";
  std::string condition;
  if (field_ == ModelProto::kConstraintsFieldNumber) {
    for (const std::int32_t each : parsed.constraints(item_).enforcement_literal())
      condition += std::exchange(separator, " and ") + name_of(each);
  }
  model.origins[source_.index].text = on_one_line(text + condition);
}

std::string Translator::name_of(std::int32_t reference) const {
  return (reference < 0 ? "not " : "") + model.declarations[variable_of(reference)].name;
}

void Translator::add_constraints() {
  charge(Wide{parsed.constraints_size()} * sizeof(Constraint));
  for (int k = 0; k < parsed.constraints_size(); ++k) {
    enter(ModelProto::kConstraintsFieldNumber, k);
    const proto::ConstraintProto& constraint = known(parsed.constraints(k));
    begin_source(constraint.name());
    for (const std::int32_t reference : constraint.enforcement_literal()) {
      if (const Term own = literal(reference); own != kOne) enforcement_.push_back(own);
    }
    translate(*this, constraint);
  }
}

void Translator::add_assumptions() {
  for (int k = 0; k < parsed.assumptions_size(); ++k) {
    enter(ModelProto::kAssumptionsFieldNumber, k);
    begin_source({});
    const std::int32_t reference = parsed.assumptions(k);
    literal(reference);
    const VarId variable = variable_of(reference);
    model.assuming.push_back(source_.index);
    model.assumptions.push_back(reference < 0 ? negation(variable) : Term::variable(variable));
    post(Intension{model.assumptions.back()});
    if (wants_text()) set_text("assume " + name_of(reference));
  }
}

Term Translator::constant(Wide value) const {
  if (!representable(value)) refuse(fmt::format("the number {}, past 2^62,", value));
  return Term::constant(static_cast<Int>(value));
}

VarId Translator::variable_of(std::int32_t reference) const {
  const auto variable = static_cast<VarId>(reference < 0 ? ~reference : reference);
  if (variable >= model.variables.size()) {
    fail(fmt::format("it refers to variable {}, but there are only {}", variable,
                     model.variables.size()));
  }
  return variable;
}

Term Translator::literal(std::int32_t reference) {
  const VarId variable = variable_of(reference);
  if (is_boolean_[variable]) return reference < 0 ? negation(variable) : Term::variable(variable);
  const IntSet& domain = model.variables[variable].domain;
  if (domain.min() < 0 || domain.max() > 1) {
    fail(fmt::format("the variable {} is used as a literal, but has values other than 0 and 1",
                     network_format::in_quotes(on_one_line(model.declarations[variable].name))));
  }
  return Term::constant(reference < 0 ? 1 - domain.min() : domain.min());
}

Terms Translator::literals(const References& references) {
  Terms all;
  all.reserve(static_cast<std::size_t>(references.size()));
  for (const std::int32_t reference : references) all.push_back(literal(reference));
  return all;
}

Term Translator::negation(VarId variable) {
  Term& known_negation = negations_[variable];
  if (known_negation.is_none()) known_negation = make(Op::logical_not, {Term::variable(variable)});
  return known_negation;
}

Term Translator::conjunction(const Terms& literals) {
  if (literals.size() == 1) return literals[0];
  Terms open;
  for (const Term each : literals) {
    if (each == kZero) return kZero;
    if (each != kOne && (open.empty() || open.back() != each)) open.push_back(each);
  }
  return open.empty() ? kOne : open.size() == 1 ? open[0] : make(Op::logical_and, open);
}

Term Translator::where(Term literal, Term value) {
  if (literal == kZero || value == kZero) return kZero;
  return literal == kOne ? value : make(Op::mul, {literal, value});
}

LinearTerm Translator::weighted(Wide weight, std::int32_t reference) const {
  const VarId variable = variable_of(reference);
  if (reference < 0) weight = -weight;
  if (is_fixed_[variable])
    return {checked_multiply(weight, model.variables[variable].domain.min()), kOne};
  return {weight, Term::variable(variable)};
}

LinearExpr Translator::sum(const References& variables, const Numbers<std::int64_t>& weights,
                           Wide offset) const {
  require_equal_lengths(variables.size(), weights.size(), "vars and coeffs");
  LinearExpr total;
  total.reserve(static_cast<std::size_t>(variables.size()) + 1);
  bool is_ascending = true;
  for (int k = 0; k < variables.size(); ++k) {
    const LinearTerm each = weighted(weights[k], variables[k]);
    if (each.term == kOne) {
      offset = checked_add(offset, each.weight);
    } else if (each.weight != 0) {
      is_ascending = is_ascending && (total.empty() || total.back().term.id() < each.term.id());
      total.push_back(each);
    }
  }
  if (!is_ascending) merge_terms(total);
  if (offset != 0) total.push_back({offset, kOne});
  return total;
}

LinearExpr Translator::sum(const proto::Expression& expression) const {
  return sum(known(expression).vars(), expression.coeffs(), expression.offset());
}

std::pair<Wide, Wide> Translator::range(const LinearExpr& sum) const {
  std::pair<Wide, Wide> ends;
  for (const auto& [weight, each] : sum) {
    Range own{1, 1};
    if (each.is_variable())
      own = {model.variables[each.id()].domain.min(), model.variables[each.id()].domain.max()};
    ends.first = checked_add(ends.first, checked_multiply(weight, weight > 0 ? own.min : own.max));
    ends.second =
        checked_add(ends.second, checked_multiply(weight, weight > 0 ? own.max : own.min));
  }
  return ends;
}

Term Translator::term(const LinearExpr& sum) {
  const auto summand = [&](const LinearTerm& each) {
    if (each.term == kOne) return constant(each.weight);
    if (each.weight == 1) return each.term;
    return each.weight == -1 ? make(Op::neg, {each.term})
                             : make(Op::mul, {constant(each.weight), each.term});
  };
  if (sum.size() <= 1) return sum.empty() ? kZero : summand(sum[0]);
  Terms summands(sum.size());
  std::transform(sum.begin(), sum.end(), summands.begin(), summand);
  return make(Op::add, summands);
}

Term Translator::term(std::int32_t reference) {
  return term(LinearExpr{weighted(1, reference)});
}

Terms Translator::terms(const ExpressionList& expressions, const References& references) {
  if (!expressions.empty() && !references.empty()) fail("it has both variables and expressions");
  Terms all;
  for (const proto::Expression& each : expressions) all.push_back(term(each));
  for (const std::int32_t each : references) all.push_back(term(each));
  return all;
}

void Translator::post(Body body, Term also_guard) {
  enforcement_.push_back(also_guard);
  const Term guard = conjunction(enforcement_);
  enforcement_.pop_back();
  if (guard == kZero) return;
  model.constraints.push_back({std::move(body), source_, guard == kOne ? Term() : guard});
}

void Translator::post_clause(const Terms& literals) {
  Clause clause;
  const auto add = [&](Term each, bool positive) {
    if (each.is_constant()) return (each == kOne) != positive;
    if (each.is_node() && model.expressions.op(each) == Op::logical_not) {
      each = model.expressions.operands(each)[0];
      positive = !positive;
    }
    (positive ? clause.positive : clause.negative).push_back(each);
    return true;
  };
  if (std::all_of(enforcement_.begin(), enforcement_.end(),
                  [&](Term t) { return add(t, false); }) &&
      std::all_of(literals.begin(), literals.end(), [&](Term t) { return add(t, true); })) {
    model.constraints.push_back({std::move(clause), source_});
  }
}

void Translator::post_row(const LinearExpr& sum, Relation relation, Wide limit) {
  Linear row;
  row.coefficients.reserve(sum.size());
  row.terms.reserve(sum.size());
  for (const auto& [weight, each] : sum) {
    if (each == kOne) {
      limit = checked_add(limit, -weight);
      continue;
    }
    row.coefficients.push_back(constant(weight).value());
    row.terms.push_back(each);
  }
  if (!representable(limit)) {
    // A limit beyond all values of the sum decides the row.
    LinearExpr variable_part = sum;
    std::erase_if(variable_part, [](const LinearTerm& each) { return each.term == kOne; });
    const auto [least, most] = range(variable_part);
    if (limit < least || limit > most) {
      const bool holds = relation == Relation::ne || (relation == Relation::le && limit > most) ||
                         (relation == Relation::ge && limit < least);
      return holds ? void() : post_clause({});
    }
  }
  row.condition = {relation, constant(limit)};
  post(std::move(row));
}

void Translator::post_in_domain(const LinearExpr& sum, const Numbers<std::int64_t>& domain) {
  check_domain(domain);
  if (domain.empty()) return post_clause({});
  const int last = domain.size() - 1;
  if (last == 1 && domain[0] == domain[1]) return post_row(sum, Relation::eq, domain[0]);

  // The least and the greatest integer of 64 bits stand for no limit.
  using Limits = std::numeric_limits<std::int64_t>;
  const bool has_lower = domain[0] != Limits::min();
  const bool has_upper = domain[last] != Limits::max();
  if (last == 1 && !has_upper) return has_lower ? post_row(sum, Relation::ge, domain[0]) : void();
  if (last == 1 && !has_lower) return post_row(sum, Relation::le, domain[1]);
  if (last == 3 && !has_lower && !has_upper && domain[1] + Wide{2} == domain[2])
    return post_row(sum, Relation::ne, domain[1] + 1);

  const auto [least, most] = range(sum);
  std::vector<Range> ranges;
  for (int k = 0; k < last; k += 2) {
    const Wide min = k == 0 && !has_lower ? least : std::max<Wide>(least, domain[k]);
    const Wide max = k + 1 == last && !has_upper ? most : std::min<Wide>(most, domain[k + 1]);
    if (min <= max) ranges.push_back({constant(min).value(), constant(max).value()});
  }
  Linear row{.condition = {Relation::in, {}, IntSet::of_ranges(std::move(ranges))}};
  for (const auto& [weight, each] : sum) {
    row.coefficients.push_back(constant(weight).value());
    row.terms.push_back(each);
  }
  post(std::move(row));
}

}  // namespace tauten::core::cpsat

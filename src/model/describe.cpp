#include "model/describe.hpp"

#include <algorithm>
#include <array>

#include "model/scope.hpp"

namespace tauten::core {
namespace {

constexpr std::array<std::string_view, 8> kRelationSigns{"<", "<=", ">=", ">",
                                                         "=", "!=", "in", "not in"};

/// An operator is written between two operands if it has a sign; a higher rank binds tighter.
struct Spelling {
  std::string_view name;
  std::string_view sign;
  int rank = 0;
};

constexpr int kComparisonRank = 4;
constexpr int kSumRank = 5;
constexpr int kPrefixRank = 7;

/// These are in the order of Op.
constexpr std::array<Spelling, 24> kSpellings{{{"-"},
                                               {"abs"},
                                               {"sum", " + ", kSumRank},
                                               {"sub", " - ", kSumRank},
                                               {"product", " * ", 6},
                                               {"div", " div ", 6},
                                               {"mod", " mod ", 6},
                                               {"pow"},
                                               {"min"},
                                               {"max"},
                                               {"dist"},
                                               {"n_values"},
                                               {"if_then_else"},
                                               {"lt", " < ", kComparisonRank},
                                               {"le", " <= ", kComparisonRank},
                                               {"all_equal", " = ", kComparisonRank},
                                               {"all_different", " != ", kComparisonRank},
                                               {"in"},
                                               {"not "},
                                               {"all", " and ", 3},
                                               {"any", " or ", 2},
                                               {"xor", " xor ", 2},
                                               {"iff", " <-> ", 1},
                                               {"implies", " -> ", 1}}};

void append_set_text(std::string& out, const IntSet& set) {
  out += '{';
  for (const Range& range : set.ranges()) {
    if (out.size() > kLongestText) return;
    if (out.back() != '{') out += ", ";
    out += std::to_string(range.min);
    if (range.max != range.min) out += ".." + std::to_string(range.max);
  }
  out += '}';
}

/// Returns the names of the values of a variable, or null.
Labels labels_of(const Names& names, Term term) {
  return term.is_variable() ? names.value_labels_of(term.id()) : nullptr;
}

void append_labelled_set(std::string& out, const IntSet& set, const Labels& labels) {
  out += '{';
  const char* separator = "";
  for (Int value = labels->first; labels->has(value) && out.size() <= kLongestText; ++value) {
    if (set.contains(value)) out += std::exchange(separator, ", ") + label_of(labels, value);
  }
  out += '}';
}

}  // namespace

std::string on_one_line(std::string_view text, std::size_t longest) {
  std::string line;
  bool gap = false;
  for (const char c : text) {
    if (static_cast<unsigned char>(c) <= ' ' || c == '\x7f') {
      gap = !line.empty();
      continue;
    }
    const bool inside_character = (c & 0xC0) == 0x80 && line.size() < longest + 4;
    if (line.size() >= longest && !inside_character) return line + "...";
    if (std::exchange(gap, false)) line += ' ';
    line += c;
  }
  return line;
}

std::string place_of(const Origin& origin) {
  std::string text = origin.file;
  if (origin.line != 0) text += (text.empty() ? "line " : ":") + std::to_string(origin.line);
  if (origin.assumption) text = text.empty() ? "assumption" : "assumption at " + text;
  if (text.empty() && origin.name.empty()) text = "constraint " + std::to_string(origin.index);
  if (!origin.name.empty()) text += (text.empty() ? "\"" : " \"") + origin.name + '"';
  const char* separator = " (";
  for (const auto& [name, value] : origin.loop) {
    text.append(std::exchange(separator, ", ")).append(name).append(" = ").append(value);
  }
  return on_one_line(origin.loop.empty() ? text : text + ')');
}

std::string Describer::of(const Fact& fact) const {
  const ValueType type = names_.type_of(fact.variable);
  const std::string name = names_.of(fact.variable, true);
  const IntSet& domain = model_.variables[fact.variable].domain;
  const IntSet left = domain.intersection(fact.allowed());
  const auto spelt = [&](Relation relation, const std::string& value) {
    return name + ' ' + std::string(kRelationSigns.at(static_cast<std::size_t>(relation))) + ' ' +
           value;
  };
  if (const Labels labels = names_.value_labels_of(fact.variable)) {
    return spelt(fact.relation, label_of(labels, fact.value));
  }
  const bool two_valued = type == ValueType::boolean || domain == IntSet(0, 1);
  if (two_valued && left.size() == 1) {
    if (type != ValueType::boolean)
      return spelt(Relation::eq, value_name(model_, type, left.min()));
    return spelt(Relation::eq, left.min() == 0 ? "false" : "true");
  }
  if (type != ValueType::symbol || fact.relation >= Relation::eq) {
    return spelt(fact.relation, value_name(model_, type, fact.value));
  }
  // Symbols have no order to speak of.
  std::string listed;
  for (const Int value : left.values()) {
    listed += (listed.empty() ? "" : ", ") + value_name(model_, type, value);
  }
  return left.size() == 1 ? spelt(Relation::eq, listed)
                          : on_one_line(spelt(Relation::in, '{' + listed + '}'));
}

std::string Describer::of(Term term) const {
  std::string out;
  append(out, term, 0);
  return on_one_line(out);
}

std::string Describer::of(const Constraint& constraint) const {
  std::string out;
  if (!constraint.guard.is_none()) {
    append(out, constraint.guard, 2);
    out += constraint.reified ? " <-> " : " -> ";
  }
  append_body(out, constraint);
  return on_one_line(out);
}

Origin Describer::origin_of(const Constraint& constraint) const {
  const Source source = constraint.source;
  Origin origin = source.index < model_.origins.size() ? model_.origins[source.index]
                                                       : Origin{.index = source.index};
  if (origin.line == 0) origin.line = source.line;
  if (origin.file.empty() && source.line != 0) origin.file = model_.file;
  if (origin.text.empty()) origin.text = of(constraint);
  return origin;
}

void Describer::append(std::string& out, Term term, int context) const {
  if (out.size() > kLongestText) return;
  if (term.is_constant()) {
    out += std::to_string(term.value());
  } else if (term.is_variable()) {
    out += names_.of(term.id(), true);
  } else if (const auto fact = as_fact(model_, term)) {
    out += context > kComparisonRank ? '(' + of(*fact) + ')' : of(*fact);
  } else {
    append_operation(out, term, context);
  }
}

void Describer::append_operation(std::string& out, Term node, int context) const {
  const Expressions& expressions = model_.expressions;
  const Op op = expressions.op(node);
  const auto operands = expressions.operands(node);
  const Spelling& spelling = kSpellings.at(static_cast<std::size_t>(op));
  if (op == Op::neg || op == Op::logical_not) {
    out += spelling.name;
    return append(out, operands[0], kPrefixRank);
  }
  const bool chains =
      op == Op::add || op == Op::mul || op == Op::logical_and || op == Op::logical_or;
  if (chains && operands.size() == 1) return append(out, operands[0], context);
  const bool infix = !spelling.sign.empty() && (chains ? !operands.empty() : operands.size() == 2);
  if (!infix && op != Op::member) {
    out += spelling.name;
    return append_list(out, operands);
  }
  const int rank = infix ? spelling.rank : kComparisonRank;
  if (context > rank) out += '(';
  append(out, operands[0], op == Op::add ? rank : rank + 1);
  for (Term operand : operands.subspan(1)) {
    const bool minus = op == Op::add && operand.is_node() && expressions.op(operand) == Op::neg;
    if (minus) operand = expressions.operands(operand)[0];
    if (out.size() <= kLongestText) out += minus ? " - " : spelling.sign;
    append(out, operand, op == Op::add && !minus ? rank : rank + 1);
  }
  if (!infix) {
    const Labels labels = labels_of(names_, operands[0]);
    labels ? append_labelled_set(out += " in ", expressions.set(node), labels)
           : append_set_text(out += " in ", expressions.set(node));
  }
  if (context > rank) out += ')';
}

void Describer::append_list(std::string& out, std::span<const Term> terms) const {
  out += '(';
  for (std::size_t k = 0; k < terms.size() && out.size() <= kLongestText; ++k) {
    if (k != 0) out += ", ";
    append(out, terms[k], 0);
  }
  out += ')';
}

void Describer::append_condition(std::string& out, const Condition& condition) const {
  out.append(" ").append(kRelationSigns.at(static_cast<std::size_t>(condition.relation))) += ' ';
  if (condition.relation >= Relation::in) return append_set_text(out, condition.set);
  append(out, condition.operand, kSumRank);
}

void Describer::append_body(std::string& out, const Constraint& constraint) const {
  const Body& body = constraint.body;
  if (const auto* intension = std::get_if<Intension>(&body)) {
    return append(out, intension->predicate, constraint.guard.is_none() ? 0 : 2);
  }
  if (const auto* linear = std::get_if<Linear>(&body)) {
    for (std::size_t k = 0; k < linear->terms.size() && out.size() <= kLongestText; ++k) {
      const Wide weight = linear->coefficients[k];
      out += k == 0 ? (weight < 0 ? "-" : "") : weight < 0 ? " - " : " + ";
      if (magnitude(weight) != 1)
        out += std::to_string(static_cast<std::uint64_t>(magnitude(weight))) + " * ";
      append(out, linear->terms[k], kPrefixRank);
    }
    if (linear->terms.empty()) out += '0';
    return append_condition(out, linear->condition);
  }
  if (const auto* clause = std::get_if<Clause>(&body)) {
    const char* separator = "";
    for (const Terms* literals : {&clause->positive, &clause->negative}) {
      for (std::size_t k = 0; k < literals->size() && out.size() <= kLongestText; ++k) {
        out.append(std::exchange(separator, " or ")) += literals == &clause->negative ? "not " : "";
        append(out, (*literals)[k], kPrefixRank);
      }
    }
    if (*separator == '\0') out += "false";
    return;
  }
  const Condition* condition = std::visit(
      [](const auto& kind) -> const Condition* {
        if constexpr (requires { kind.condition; }) return &kind.condition;
        return nullptr;
      },
      body);
  // The condition's operand and the guard come last.
  Terms operands;
  for_each_operand(constraint, [&](Term term) { operands.push_back(term); });
  if (!constraint.guard.is_none()) operands.pop_back();
  if (condition != nullptr && !condition->operand.is_none()) operands.pop_back();
  out += kBodyNames.at(body.index());
  const auto* count = std::get_if<Count>(&body);
  const Labels labels = count != nullptr && !count->terms.empty() && count->values.size() == 1 &&
                                count->values[0].is_constant()
                            ? labels_of(names_, count->terms[0])
                            : nullptr;
  if (labels) {
    append_list(out, count->terms);
    out.insert(out.size() - 1, ", " + label_of(labels, count->values[0].value()));
  } else {
    append_list(out, operands);
  }
  if (condition != nullptr) append_condition(out, *condition);
}

}  // namespace tauten::core

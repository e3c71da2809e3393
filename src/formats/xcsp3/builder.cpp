#include "formats/xcsp3/builder.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/xcsp3/scanner.hpp"
#include "tauten/error.hpp"

namespace tauten::core::xcsp3 {

void Builder::renew_allowance(Wide bytes) {
  constexpr Wide kAhead = 1 << 20;
  notice_stop();
  const Wide needed = granted_ - allowance_ + bytes;
  if (needed > options_.memory_limit) {
    limit(fmt::format("the model needs at least {} bytes; the memory limit is {}", needed,
                      options_.memory_limit));
  }
  granted_ = static_cast<std::uint64_t>(std::min<Wide>(needed + kAhead, options_.memory_limit));
  allowance_ = granted_ - static_cast<std::uint64_t>(needed);
}

Terms Builder::copy(std::span<const Term> terms) {
  charge(terms.size() + kAllocationBytes / sizeof(Term), sizeof(Term));
  return {terms.begin(), terms.end()};
}

IntSet Builder::reach(std::span<const Term> terms) {
  std::vector<Range> ranges;
  const IntSet* previous = nullptr;
  for (const Term term : terms) {
    if (term.is_node()) return IntSet::all();
    if (term.is_constant()) {
      ranges.push_back({term.value(), term.value()});
      continue;
    }
    const IntSet& domain = model.variables[term.id()].domain;
    if (previous != nullptr && *previous == domain) continue;
    previous = &domain;
    charge(domain.ranges().size(), sizeof(Range));
    ranges.insert(ranges.end(), domain.ranges().begin(), domain.ranges().end());
  }
  return IntSet::of_ranges(std::move(ranges));
}

bool Builder::may_be_negative(Term term) const {
  if (term.is_constant()) return term.value() < 0;
  if (term.is_variable()) {
    const IntSet& domain = model.variables[term.id()].domain;
    return !domain.empty() && domain.min() < 0;
  }
  const Op op = model.expressions.op(term);
  if (is_predicate(op) || op == Op::abs || op == Op::dist) return false;
  if (op == Op::neg || op == Op::sub) return true;
  const auto operands = model.expressions.operands(term);
  const auto negative = [&](Term operand) { return may_be_negative(operand); };
  if (op == Op::max) return std::all_of(operands.begin(), operands.end(), negative);
  return std::any_of(operands.begin(), operands.end(), negative);
}

bool Builder::is_boolean(Term term) const {
  if (term.is_node()) return is_predicate(model.expressions.op(term));
  if (term.is_constant()) return term.value() == 0 || term.value() == 1;
  const IntSet& domain = model.variables[term.id()].domain;
  return domain.empty() || (domain.min() >= 0 && domain.max() <= 1);
}

const XmlElement& Builder::child(const XmlElement& parent, std::string_view tag) const {
  const XmlElement* found = parent.child(tag);
  if (found == nullptr) {
    throw InputError(model.file, parent.line, fmt::format("<{}> has no <{}>", parent.name, tag));
  }
  return *found;
}

bool Builder::flag(const XmlElement& element, std::string_view key, bool absent) const {
  const std::string* value = element.attribute(key);
  if (value == nullptr) return absent;
  if (*value != "true" && *value != "false") {
    throw InputError(model.file, element.line,
                     fmt::format("{} must be true or false, not {}", key, excerpt(*value)));
  }
  return *value == "true";
}

Int Builder::number(const XmlElement& element, std::string_view key, Int absent) const {
  const std::string* text = element.attribute(key);
  if (text == nullptr) return absent;
  Scanner scanner(model.file, element, *text);
  const Int value = scanner.integer();
  scanner.expect_end();
  return value;
}

Int Builder::first_index(const XmlElement& element, std::size_t count, std::string_view key) const {
  const Int first = number(element, key, 0);
  return constant(Wide{first} + count).value() - static_cast<Int>(count);
}

void Builder::expect_size(const XmlElement& element, std::size_t size, std::size_t wanted) const {
  if (size == wanted) return;
  // Within a group, the fault lies with the <args>, which come after the template.
  throw InputError(
      model.file, std::max(element.line, source.line),
      fmt::format("<{}> has {} items where {} are needed", element.name, size, wanted));
}

void Builder::finish(const XmlElement& element) {
  for (const XmlElement::Attribute& attribute : element.attributes) {
    if (attribute.used) continue;
    if (attribute.name != "id") refuse_attribute(element, attribute.name);
    add_id(element, attribute.value);
  }
  for (const XmlElement* inner : element.children) {
    if (!inner->used) refuse_child(element.name, *inner);
    finish(*inner);
  }
  if (!element.text_used && !element.text.empty()) {
    throw InputError(
        model.file, element.line_at(0),
        fmt::format("unexpected text {} in <{}>", excerpt(element.text), element.name));
  }
}

void Builder::add_id(const XmlElement& element, const std::string& id) {
  charge(1, id.size() + 2 * sizeof(std::string));
  if (!ids_.insert(id).second) {
    throw InputError(model.file, element.line, fmt::format("duplicate id {}", excerpt(id)));
  }
}

void Builder::fail(const std::string& cause) const {
  throw InputError(model.file, source.line, cause);
}

void Builder::refuse(const std::string& cause) const {
  throw UnsupportedError(model.file, source.line, cause);
}

void Builder::limit(const std::string& cause) const {
  throw LimitError(placed(model.file, source.line, cause));
}

void Builder::refuse_child(std::string_view parent, const XmlElement& element) const {
  throw UnsupportedError(model.file, element.line,
                         fmt::format("<{}> is not supported here, in <{}>", element.name, parent));
}

void Builder::refuse_attribute(const XmlElement& element, std::string_view key) const {
  throw UnsupportedError(model.file, element.line,
                         fmt::format("the attribute {}={} of <{}> is not supported", key,
                                     excerpt(*element.attribute(key)), element.name));
}

}  // namespace tauten::core::xcsp3

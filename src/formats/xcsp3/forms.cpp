#include "formats/xcsp3/forms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "model/decomposition.hpp"
#include "tauten/error.hpp"

namespace tauten::core::xcsp3 {
namespace {

/// The children of a meta-constraint are constraints.
constexpr std::string_view kConstraintParts = " * ";

constexpr std::array kForms{
    Form{"intension", read_intension, " function "},
    Form{"extension", read_extension, " list supports conflicts @type "},
    Form{"sum", read_sum, " list coeffs condition "},
    Form{"allDifferent", read_all_different, " list matrix except "},
    Form{"element", read_element, " list matrix index value condition "},
    Form{"clause", read_clause, " list "},
    Form{"count", read_count, " list values condition "},
    Form{"regular", read_regular, " list transitions start final "},
    Form{"mdd", read_mdd, " list transitions "},
    Form{"stretch", read_stretch, " list values widths patterns "},
    Form{"instantiation", read_instantiation, " list values "},
    Form{"allEqual", read_all_equal, " list except "},
    Form{"ordered", read_ordered, " list matrix lengths operator @case "},
    Form{"lex", read_lex, " list matrix operator @case "},
    Form{"precedence", read_precedence, " list values "},
    Form{"nValues", read_n_values, " list except condition "},
    Form{"cardinality", read_cardinality, " list values occurs "},
    Form{"knapsack", read_knapsack, " list weights profits limit condition "},
    Form{"flow", read_flow, " list balance arcs weights condition "},
    Form{"maximum", read_extremum, " list index condition "},
    Form{"minimum", read_extremum, " list index condition "},
    Form{"maximumArg", read_extremum_position, " list condition @rank "},
    Form{"minimumArg", read_extremum_position, " list condition @rank "},
    Form{"channel", read_channel, " list value "},
    Form{"circuit", read_circuit, " list size "},
    Form{"noOverlap", read_no_overlap, " origins lengths @zeroIgnored "},
    Form{"cumulative", read_cumulative,
         " origins lengths ends heights machines condition conditions "},
    Form{"binPacking", read_bin_packing, " list sizes condition conditions limits loads "},
    Form{"and", read_and, kConstraintParts},
    Form{"or", read_or, kConstraintParts},
    Form{"not", read_not, kConstraintParts},
    Form{"xor", read_xor_or_iff, kConstraintParts},
    Form{"iff", read_xor_or_iff, kConstraintParts},
    Form{"ifThen", read_if_then, kConstraintParts},
    Form{"ifThenElse", read_if_then, kConstraintParts},
};

constexpr std::array<std::string_view, 3> kReifiers{"reifiedBy", "hreifiedFrom", "hreifiedTo"};

bool lists_part(std::string_view parts, char before, std::string_view name) {
  for (std::size_t at = parts.find(name); at != std::string_view::npos;
       at = parts.find(name, at + 1)) {
    if (parts[at - 1] == before && parts[at + name.size()] == ' ') return true;
  }
  return false;
}

Term read_switch(Context& in, const XmlElement& element, const std::string& text) {
  Items items;
  Scanner scanner(in.model.file, element, text);
  in.parser.append_all(scanner, items);
  if (items.terms.size() != 1 || items.terms[0].is_none() ||
      in.variables.is_symbolic(items.terms[0]) || !in.is_boolean(items.terms[0])) {
    in.fail(fmt::format("{} reifies a constraint but is no 0/1 variable", excerpt(text)));
  }
  return items.terms[0];
}

/// Applies the attribute `key` to the constraints from `first` on.
void reify(Context& in, const XmlElement& element, std::string_view key, std::size_t first) {
  const Term control = read_switch(in, element, *element.attribute(key));
  ConstraintList& all = in.model.constraints;
  if (key == "hreifiedFrom") return post_if(in, control, take_constraints(in, first));
  const bool reifiable = all.size() == first + 1 && all[first].guard.is_none() &&
                         (std::holds_alternative<Linear>(all[first].body) ||
                          std::holds_alternative<Clause>(all[first].body));
  if (key == "reifiedBy" && reifiable) {
    all.edit(first).guard = control;
    all.edit(first).reified = true;
    return;
  }
  const Term whole = predicate_of(in, take_constraints(in, first));
  in.require(in.make(key == "reifiedBy" ? Op::iff : Op::implies, {whole, control}));
}

}  // namespace

const Form& form_of(const Context& in, const XmlElement& element) {
  const auto* const form = std::find_if(kForms.begin(), kForms.end(),
                                        [&](const Form& known) { return element.is(known.name); });
  if (form == kForms.end()) {
    throw UnsupportedError(in.model.file, element.line,
                           fmt::format("the constraint <{}> is not supported", element.name));
  }
  for (const XmlElement::Attribute& attribute : element.attributes) {
    if (attribute.name == "id" || lists_part(form->parts, '@', attribute.name)) continue;
    if (std::find(kReifiers.begin(), kReifiers.end(), attribute.name) != kReifiers.end()) continue;
    in.refuse_attribute(element, attribute.name);
  }
  for (const XmlElement* child : element.children) {
    if (form->parts == kConstraintParts) {
      form_of(in, *child);
    } else if (!lists_part(form->parts, ' ', child->name)) {
      in.refuse_child(element.name, *child);
    }
  }
  return *form;
}

void read_member(Context& in, const Form& form, const XmlElement& element) {
  const std::size_t first = in.model.constraints.size();
  form.read(in, element);
  if (!element.attributes.empty()) {
    for (const std::string_view key : kReifiers) {
      if (element.attribute(key) == nullptr) continue;
      reify(in, element, key, first);
      break;
    }
  }
}

void read_constraint(Context& in, const Form& form, const XmlElement& element) {
  read_member(in, form, element);
  in.post_definitions(in.source);
  ++in.source.index;
}

}  // namespace tauten::core::xcsp3

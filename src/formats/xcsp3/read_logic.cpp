// The meta-constraints combine constraints by logic. A member that must hold under some condition
// keeps its propagator, behind a guard. One whose truth is asked for becomes an expression.
#include <fmt/core.h>

#include <algorithm>

#include "formats/xcsp3/forms.hpp"
#include "model/decomposition.hpp"

namespace tauten::core::xcsp3 {
namespace {

/// One written constraint may become several.
using Member = std::vector<Constraint>;

std::vector<Member> read_members(Context& in, const XmlElement& element, std::size_t least,
                                 bool exactly) {
  const std::size_t given = element.children.size();
  if (given < least || (exactly && given > least)) {
    in.fail(fmt::format("<{}> holds {} constraints, and takes {}{}", element.name, given, least,
                        exactly ? "" : " or more"));
  }
  std::vector<Member> members;
  for (const XmlElement* child : element.children) {
    const std::size_t first = in.model.constraints.size();
    child->used = true;
    in.shared = {};
    read_member(in, form_of(in, *child), *child);
    members.push_back(take_constraints(in, first));
  }
  return members;
}

Terms predicates_of(Context& in, const std::vector<Member>& members) {
  Terms predicates;
  for (const Member& member : members) predicates.push_back(predicate_of(in, member));
  return predicates;
}

/// Says how much is lost if the member becomes an expression.
std::size_t weight_of(const Member& member) {
  std::size_t weight = 0;
  for (const Constraint& constraint : member) {
    const Body& body = constraint.body;
    if (std::holds_alternative<Circuit>(body) || std::holds_alternative<Regular>(body)) {
      weight += 2;
    } else if (!std::holds_alternative<Intension>(body) && !std::holds_alternative<Linear>(body) &&
               !std::holds_alternative<Clause>(body)) {
      weight += 1;
    }
  }
  return weight;
}

Term truth_of(Context& in, Term predicate) {
  return in.is_boolean(predicate) ? predicate : in.make(Op::logical_and, {predicate});
}

}  // namespace

std::vector<Constraint> take_constraints(Context& in, std::size_t first) {
  ConstraintList& all = in.model.constraints;
  std::vector<Constraint> taken;
  for (std::size_t i = first; i < all.size(); ++i) taken.push_back(std::move(all.edit(i)));
  all.truncate(first);
  return taken;
}

void post_if(Context& in, Term condition, std::vector<Constraint> constraints) {
  for (Constraint& constraint : constraints) {
    if (constraint.reified) {
      constraint = {Intension{predicate_of(in, {&constraint, 1})}, constraint.source};
    }
    constraint.guard = constraint.guard.is_none()
                           ? condition
                           : in.make(Op::logical_and, {condition, constraint.guard});
    in.charge(1, sizeof(Constraint));
    in.model.constraints.push_back(std::move(constraint));
  }
}

void read_and(Context& in, const XmlElement& element) {
  for (Member& member : read_members(in, element, 1, false)) {
    in.charge(member.size(), sizeof(Constraint));
    for (Constraint& constraint : member) in.model.constraints.push_back(std::move(constraint));
  }
}

void read_or(Context& in, const XmlElement& element) {
  std::vector<Member> members = read_members(in, element, 1, false);
  const auto heaviest = std::max_element(
      members.begin(), members.end(),
      [](const Member& a, const Member& b) { return weight_of(a) < weight_of(b); });
  if (weight_of(*heaviest) == 0) {
    return in.require(in.join(Op::logical_or, predicates_of(in, members)));
  }
  Member kept = std::move(*heaviest);
  members.erase(heaviest);
  const Term another = in.join(Op::logical_or, predicates_of(in, members));
  post_if(in, in.make(Op::logical_not, {another}), std::move(kept));
}

void read_not(Context& in, const XmlElement& element) {
  in.require(in.make(Op::logical_not, predicates_of(in, read_members(in, element, 1, true))));
}

void read_xor_or_iff(Context& in, const XmlElement& element) {
  const Op op = element.is("xor") ? Op::logical_xor : Op::iff;
  in.require(in.make(op, predicates_of(in, read_members(in, element, 2, false))));
}

void read_if_then(Context& in, const XmlElement& element) {
  std::vector<Member> members = read_members(in, element, element.is("ifThen") ? 2 : 3, true);
  const Term condition = truth_of(in, predicate_of(in, members[0]));
  post_if(in, condition, std::move(members[1]));
  if (members.size() == 3)
    post_if(in, in.make(Op::logical_not, {condition}), std::move(members[2]));
}

}  // namespace tauten::core::xcsp3

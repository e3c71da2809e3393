#include "app/model_output.hpp"

#include "formats/json/model_form.hpp"
#include "formats/networks/lines.hpp"
#include "formats/xcsp3/writer.hpp"
#include "model/penalties.hpp"

namespace tauten::core {
namespace {

Model reduced(Model model, const Closure& closure) {
  std::uint32_t source = model.next_source();
  const auto add = [&](Constraint constraint) {
    constraint.source.index = source++;
    model.constraints.push_back(std::move(constraint));
  };
  if (closure.inconsistent) {
    add({Clause{}});
    return model;
  }
  for (VarId x = 0; x < model.variables.size(); ++x) {
    const Variable& left = closure.variables[x];
    model.variables[x] = {left.domain, left.open_below, left.open_above, model.variables[x].name};
  }
  for (const DerivedConstraint& derived : closure.derived) add(derived.as_constraint());
  if (!closure.for_each_relation) return model;
  closure.for_each_relation([&](const RelationLeft& left) {
    Terms scope;
    for (const VarId x : left.scope) scope.push_back(Term::variable(x));
    add({Table{std::move(scope), std::make_shared<const Tuples>(left.tuples)}});
  });
  return model;
}

}  // namespace

bool names_xcsp3(std::string_view path) {
  return network_format::lower_case(path).ends_with(".xml");
}

void write_model(const Model& model, const Closure& closure, bool as_json, OutputFile& file) {
  as_resource([&] {
    const auto out = [&](std::string_view text) { file.write(text); };
    as_json ? write_model_form(reduced(model, closure), out)
            : write_xcsp3(with_penalties(model), closure, out);
    file.commit();
  });
}

}  // namespace tauten::core

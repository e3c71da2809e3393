// The structure of an instance: its sections, blocks, groups and slides.
#include "formats/xcsp3/reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "formats/xcsp3/forms.hpp"
#include "formats/xcsp3/origins.hpp"
#include "model/describe.hpp"
#include "tauten/error.hpp"

namespace tauten::core {
namespace xcsp3 {
namespace {

/// A constraint with parameters.
class Template {
 public:
  Template() = default;
  Template(Context& in, const XmlElement& element)
      : element_(&element), form_(&form_of(in, element)) {
    in.shared = {};
    note_parameters(element);
  }

  [[nodiscard]] bool empty() const { return element_ == nullptr; }
  [[nodiscard]] std::size_t numbered() const { return numbered_; }

  void instantiate(Context& in, const Items& arguments) {
    const std::size_t given = arguments.terms.size();
    if (given < numbered_ || (given > numbered_ && !variadic_)) {
      in.fail(
          fmt::format("{} arguments are given to a template with {} parameters", given, numbered_));
    }
    in.parser.bind(&arguments, numbered_);
    read_constraint(in, *form_, *element_);
    in.parser.bind(nullptr, 0);
    if (!std::exchange(checked_, true)) in.finish(*element_);
  }

 private:
  void note_parameters(const XmlElement& element) {
    // In a hybrid tuple, %1 is a column.
    if (!element.is("supports") && !element.is("conflicts")) note_parameters(element.text);
    for (const XmlElement::Attribute& attribute : element.attributes) {
      note_parameters(attribute.value);
    }
    for (const XmlElement* child : element.children) note_parameters(*child);
  }

  void note_parameters(std::string_view text) {
    for (std::size_t at = text.find('%'); at != std::string_view::npos; at = text.find('%')) {
      text.remove_prefix(at + 1);
      variadic_ = variadic_ || text.starts_with("...");
      std::uint32_t number = 0;
      if (std::from_chars(text.data(), text.data() + text.size(), number).ec == std::errc()) {
        numbered_ = std::max(numbered_, std::size_t{number} + 1);
      }
    }
  }

  const XmlElement* element_ = nullptr;
  const Form* form_ = nullptr;
  std::size_t numbered_ = 0;
  bool variadic_ = false;
  bool checked_ = false;
};

/// One list of a slide: each window takes `collect` terms, `offset` after the last window's.
struct SlidingList {
  Terms terms;
  Int offset = 1;
  Int collect = 1;
};

void slide_windows(Context& in, Template& pattern, const std::vector<SlidingList>& lists,
                   bool circular) {
  const SlidingList& lead = lists[0];
  const Int starts = std::ssize(lead.terms) - (circular ? 0 : lead.collect - 1);
  Items window;
  for (Wide step = 0; step * lead.offset < starts; ++step) {
    window.truncate(0);
    for (const SlidingList& list : lists) {
      const Wide first = step * list.offset;
      if (list.terms.empty() || (!circular && first + list.collect > list.terms.size())) {
        in.fail("a list of <slide> is too short for the windows of the first");
      }
      in.charge(list.collect, sizeof(Term));
      const auto start = static_cast<std::size_t>(first % list.terms.size());
      for (std::size_t i = 0; i < static_cast<std::size_t>(list.collect); ++i) {
        window.terms.push_back(list.terms[(start + i) % list.terms.size()]);
      }
    }
    pattern.instantiate(in, window);
  }
}

void read_slide(Context& in, XmlElement slide) {
  if (slide.children.size() < 2 || slide.children.back()->is("list")) {
    in.fail("<slide> needs a list and then a constraint");
  }
  Template pattern(in, *slide.children.back());
  slide.children.pop_back();
  const std::vector<const XmlElement*> parts = slide.all("list");
  std::vector<SlidingList> lists;
  for (const XmlElement* part : parts) {
    const Int all = parts.size() == 1 ? static_cast<Int>(pattern.numbered()) : 1;
    lists.push_back({in.terms(*part, {false, true}), in.number(*part, "offset", 1),
                     in.number(*part, "collect", all)});
    if (lists.back().offset < 1 || lists.back().collect < 1) {
      in.fail("each window of <slide> must collect, and move on by, 1 variable or more");
    }
  }
  const bool circular = in.flag(slide, "circular", false);
  in.finish(slide);
  slide_windows(in, pattern, lists, circular);
}

class InstanceReader final : public XmlHandler {
 public:
  InstanceReader(const std::string& file, const ReadOptions& options)
      : in_(file, options), options_(options) {}

  Model release() { return std::move(in_.model); }

  bool enter(const XmlElement& tag) override {
    in_.source.line = tag.line;
    const Section outer = path_.back().section;
    Section inner = outer;
    if (outer == Section::document) {
      open_instance(tag);
      inner = Section::instance;
    } else if (outer == Section::instance) {
      inner = open_section(tag);
    } else if (outer == Section::constraints && tag.is("group")) {
      inner = Section::group;
      template_ = {};
    } else if (outer != Section::constraints || !tag.is("block")) {
      return false;
    }
    in_.finish(tag);
    path_.push_back({inner, &tag});
    return true;
  }

  void leave() override {
    const Open closed = path_.back();
    path_.pop_back();
    in_.source.line = closed.tag->line;
    if (closed.section == Section::group && template_.empty()) in_.fail("<group> is empty");
    if (closed.section == Section::instance && !has_variables_) {
      in_.fail("<instance> has no <variables>");
    }
  }

  bool take(const XmlElement& element) override {
    in_.source.line = element.line;
    switch (path_.back().section) {
      case Section::group:
        return take_in_group(element);
      case Section::constraints:
        if (element.is("slide")) {
          read_slide(in_, element);
          note_origins(element, {});
          return false;
        }
        in_.shared = {};
        read_constraint(in_, form_of(in_, element), element);
        note_origins(element, {});
        break;
      case Section::variables:
        if (!element.is("var") && !element.is("array")) refuse(element);
        in_.variables.declare(element);
        break;
      case Section::objectives:
        take_objective(element);
        break;
      default:
        warn_of_annotation(element);
        return false;
    }
    in_.finish(element);
    return false;
  }

 private:
  enum class Section : std::uint8_t {
    document,
    instance,
    variables,
    constraints,
    group,
    objectives,
    annotations,
  };

  struct Open {
    Section section = Section::document;
    const XmlElement* tag = nullptr;
  };

  void open_instance(const XmlElement& tag) const {
    if (!tag.is("instance")) in_.fail(fmt::format("expected <instance>, found <{}>", tag.name));
    const std::string* format = tag.attribute("format");
    if (format != nullptr && *format != "XCSP3") in_.refuse_attribute(tag, "format");
    const std::string* type = tag.attribute("type");
    if (type != nullptr && *type != "CSP" && *type != "COP") in_.refuse_attribute(tag, "type");
    for (const XmlElement::Attribute& attribute : tag.attributes) {
      // These only point validators at a schema.
      if (attribute.name.starts_with("xmlns") || attribute.name.starts_with("xsi:")) {
        attribute.used = true;
      }
    }
  }

  Section open_section(const XmlElement& tag) {
    if (tag.is("variables")) {
      has_variables_ = true;
      return Section::variables;
    }
    if (tag.is("constraints")) return Section::constraints;
    if (tag.is("annotations")) return Section::annotations;
    if (!tag.is("objectives")) refuse(tag);
    const std::string* combination = tag.attribute("combination");
    lexicographic_ = combination != nullptr && *combination == "lexico";
    if (combination != nullptr && !lexicographic_ && *combination != "pareto") {
      in_.refuse_attribute(tag, "combination");
    }
    return Section::objectives;
  }

  /// The first child is the template, and is kept.
  bool take_in_group(const XmlElement& element) {
    if (template_.empty()) {
      if (element.is("args")) in_.fail("<args> comes before the template of its group");
      template_ = Template(in_, element);
      if (options_.origins != Origins::none) template_text_ = written_text(element) + ' ';
      return true;
    }
    if (!element.is("args")) refuse(element);
    arguments_.truncate(0);
    Scanner scanner = in_.scan(element);
    in_.parser.append_all(scanner, arguments_);
    in_.finish(element);
    template_.instantiate(in_, arguments_);
    note_origins(element, template_text_);
    return false;
  }

  /// Of the constraints just read: one, or the windows of a slide.
  void note_origins(const XmlElement& element, std::string_view before) {
    if (options_.origins == Origins::none) return;
    constexpr std::size_t kLongestTemplate = kLongestText / 2;
    Origin origin{.line = element.line, .text = on_one_line(before, kLongestTemplate)};
    origin.text += (before.empty() ? "" : " ") + written_text(element);
    for (const XmlElement::Attribute& attribute : element.attributes) {
      if (attribute.name == "id") origin.name = on_one_line(attribute.value);
    }
    std::vector<Origin>& origins = in_.model.origins;
    for (const std::size_t first = origins.size(); origins.size() < in_.source.index;) {
      in_.charge(1, sizeof(Origin) + origin.text.size());
      origin.index = origins.size();
      if (element.is("slide")) origin.loop = {{"window", std::to_string(origin.index - first)}};
      origins.push_back(origin);
    }
  }

  void take_objective(const XmlElement& element) {
    if (!element.is("minimize") && !element.is("maximize")) refuse(element);
    Objective& objective = in_.model.objective;
    read_objective(in_, element);
    objective.pareto = ++objectives_ > 1 && !lexicographic_;
    if (objective.pareto && objective.terms.size() != objectives_)
      in_.refuse("an objective of the type lex is not supported in a Pareto combination");
  }

  void warn_of_annotation(const XmlElement& element) const {
    if (element.is("decision") || !options_.warn) return;
    options_.warn(placed(in_.model.file, element.line,
                         fmt::format("the annotation <{}> is ignored", element.name)));
  }

  [[noreturn]] void refuse(const XmlElement& element) const {
    in_.refuse_child(path_.back().tag->name, element);
  }

  Context in_;
  const ReadOptions& options_;
  std::vector<Open> path_{Open()};
  Template template_;
  std::string template_text_;
  Items arguments_;
  bool has_variables_ = false;
  bool lexicographic_ = false;
  std::size_t objectives_ = 0;
};

}  // namespace
}  // namespace xcsp3

Model read_xcsp3(Input& input, const ReadOptions& options) {
  xcsp3::InstanceReader reader(input.name(), options);
  xcsp3::parse_xml(input, options, reader);
  return reader.release();
}

}  // namespace tauten::core

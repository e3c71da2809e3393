#include "app/report/page.hpp"

#include <algorithm>

#include "app/report/assembly.hpp"
#include "app/report/pictures.hpp"
#include "app/report/rows.hpp"
#include "model/result/gap.hpp"
#include "util/io/json.hpp"

namespace tauten::core {
namespace {

// Each list ends once it has used its bytes. No single item takes more than some 100 kB.
constexpr std::size_t kListBytes = 1'200'000;
constexpr std::size_t kSymbolBytes = 200'000;
constexpr std::size_t kMostCells = 4000;
constexpr std::size_t kMostRanges = 1000;
constexpr std::size_t kMostProgressPoints = 2000;
constexpr std::size_t kLongestLabel = 300;

class PageData {
 public:
  explicit PageData(const Story& story)
      : story_(story),
        model_(story.model),
        describer_(model_),
        rows_(story),
        shown_(model_.variables.size()) {}

  std::string write() && {
    json_.open('{');
    label("file", model_.file);
    label("command", story_.command);
    label("headline", story_.headline);
    label("unlistedCause", story_.unlisted_cause);
    json_.key("symbols");
    write_texts(model_.symbols, kSymbolBytes);
    write_arrays();
    write_constraints();
    write_steps();
    write_profile_entry(json_.key("clauses").open('{'), story_.trace.clauses).close('}');
    write_profile_entry(json_.key("unowned").open('{'), story_.trace.unowned).close('}');
    write_timeline();
    // The solution of a repair breaks the marked constraints, and would make a false picture.
    if (story_.solution != nullptr && story_.marked.empty())
      json_.key("pictures").number(picture_data(model_, describer_, *story_.solution));
    json_.close('}');
    size();
    return std::move(safe_);
  }

 private:
  /// Moves what is written to the text for the page, and gives the size of that.
  std::size_t size() {
    append_for_script(safe_, out_);
    out_.clear();
    return safe_.size();
  }

  void label(std::string_view key, std::string_view text) {
    json_.key(key).text(on_one_line(text, kLongestLabel));
  }

  /// A number is written as text where JavaScript would round it.
  void value(Int number) {
    magnitude(number) < Int{1} << 53 ? json_.integer(number) : json_.text(std::to_string(number));
  }

  void objective(Int number) {
    const ObjectiveUnits& units = model_.objective.units;
    if (units == ObjectiveUnits()) return value(number);
    json_.text(in_file_units(units, number).text());
  }

  void ranges(std::string_view key, const IntSet& set) {
    const auto listed = set.ranges().first(std::min(set.ranges().size(), kMostRanges));
    cut_domains_ = cut_domains_ || listed.size() < set.ranges().size();
    json_.key(key).open('[');
    for (const Range& range : listed) {
      value(range.min);
      value(range.max);
    }
    json_.close(']');
  }

  static JsonWriter& write_profile_entry(JsonWriter& json, const ProfileEntry& cost) {
    json.key("ms").decimal(1000 * cost.seconds).key("runs").decimal(cost.runs);
    return json.key("shared").boolean(cost.shared);
  }

  void write_texts(std::span<const std::string> texts, std::size_t limit) {
    json_.open('[');
    for (std::size_t k = 0; k < texts.size() && size() < limit; ++k) {
      json_.text(on_one_line(texts[k], kLongestLabel));
    }
    json_.close(']');
  }

  void write_labels(const Labels& labels, std::size_t limit) {
    write_texts(labels ? labels->names : std::span<const std::string>(), limit);
  }

  void write_cell(const Declaration& declaration, std::size_t k) {
    const Term cell = declaration.cells[k];
    if (cell.is_none()) {
      json_.null();
      return;
    }
    json_.open('{');
    label("name", cell_name(model_.format, declaration, k, true));
    json_.key("id").integer(cell.is_variable() ? Int{cell.id()} : -1);
    if (cell.is_variable()) shown_[cell.id()] = true;
    ranges("domain", cell.is_variable() ? model_.variables[cell.id()].domain
                                        : IntSet(cell.value(), cell.value()));
    if (story_.solution != nullptr) {
      json_.key("value");
      value(value_in(*story_.solution, cell));
    }
    json_.close('}');
  }

  void write_arrays() {
    const std::size_t limit = size() + kListBytes;
    std::size_t listed = 0;
    std::size_t total = 0;
    const auto has_room = [&] { return listed < kMostCells && size() < limit; };
    json_.key("arrays").open('[');
    for (const Declaration& declaration : model_.declarations) {
      total += declaration.cells.size();
      if (declaration.cells.empty() || !has_room()) continue;
      json_.open('{');
      label("name", path_of(declaration));
      json_.key("type").integer(static_cast<int>(declaration.type)).key("axes").open('[');
      for (const Range& axis : declaration.axes)
        json_.open('[').integer(axis.min).integer(axis.max).close(']');
      json_.close(']').key("axisLabels").open('[');
      for (const Labels& labels : declaration.axis_labels) write_labels(labels, limit);
      json_.close(']').key("valueLabels");
      write_labels(declaration.value_labels, limit);
      json_.key("firstLabel")
          .integer(declaration.value_labels ? declaration.value_labels->first : 1);
      json_.key("cells").open('[');
      for (std::size_t k = 0; k < declaration.cells.size() && has_room(); ++k, ++listed) {
        write_cell(declaration, k);
      }
      json_.close(']').close('}');
    }
    json_.close(']').key("moreCells").integer(total - listed);
  }

  /// XML is hard to read, so it is spelt out. It is kept beside that, unless that says it all.
  void write_text(const Row& row, const Origin& origin) {
    if (model_.format != Format::xcsp3 || !origin.text.starts_with('<'))
      return label("text", origin.text);
    std::string text;
    bool says_it_all = row.constraints.size() == 1;
    for (const Constraint* constraint : row.constraints) {
      if (text.size() > kLongestLabel) break;
      text += (text.empty() ? "" : "; ") + spelt_out(*constraint);
      says_it_all = says_it_all && (std::holds_alternative<Intension>(constraint->body) ||
                                    std::holds_alternative<Linear>(constraint->body));
    }
    label("text", text);
    if (!says_it_all) label("written", origin.text);
  }

  /// The lists of a resource are told apart, which the plain description does not do.
  [[nodiscard]] std::string spelt_out(const Constraint& constraint) const {
    const auto list = [this](const Terms& terms) {
      constexpr std::size_t kMostListed = 6;
      std::string text = "[";
      for (std::size_t k = 0; k < std::min(terms.size(), kMostListed); ++k)
        text += (k == 0 ? "" : ", ") + describer_.of(terms[k]);
      return text + (terms.size() > kMostListed ? ", ...]" : "]");
    };
    if (!constraint.guard.is_none()) return describer_.of(constraint);
    if (const auto* c = std::get_if<NoOverlap>(&constraint.body))
      return "no_overlap(" + list(c->origins) + ", " + list(c->lengths) + ')';
    const auto* c = std::get_if<Cumulative>(&constraint.body);
    if (c == nullptr || c->condition.relation != Relation::le) return describer_.of(constraint);
    return "cumulative(" + list(c->starts) + ", " + list(c->durations) + ", " + list(c->demands) +
           ") <= " + describer_.of(c->condition.operand);
  }

  void write_constraints() {
    const std::size_t limit = size() + kListBytes;
    json_.key("constraints").open('[');
    for (; listed_rows_ < rows_.all().size() && size() < limit; ++listed_rows_) {
      const Row& row = rows_.all()[listed_rows_];
      const Origin origin = describer_.origin_of(*row.constraints.front());
      json_.open('{').key("order").integer(row.constraints.front()->source.index);
      label("place", place_of(origin));
      write_text(row, origin);
      json_.key("marked").boolean(row.marked).key("scope").open('[');
      for (const VarId x : rows_.variables_of(row)) {
        if (shown_[x]) json_.integer(x);
      }
      write_profile_entry(json_.close(']'), row.cost).close('}');
    }
    ProfileEntry rest;
    for (const Row& row : std::span(rows_.all()).subspan(listed_rows_)) {
      rest.seconds += row.cost.seconds;
      rest.runs += row.cost.runs;
    }
    json_.close(']').key("moreConstraints").integer(rows_.all().size() - listed_rows_);
    write_profile_entry(json_.key("unlisted").open('{'), rest).close('}');
  }

  void write_step(const Inference& step, const std::vector<std::uint32_t>& numbers,
                  std::vector<Variable>& current) {
    constexpr std::size_t kMostPremisesShown = 200;
    json_.open('{').key("kind").integer(static_cast<int>(step.kind));
    json_.key("depth").integer(step.depth);
    label("text", step.text);
    if (step.variable) {
      IntSet& domain = current[*step.variable].domain;
      json_.key("id").integer(*step.variable);
      ranges("gone", domain.intersection(step.allowed.complement()));
      if (step.depth == 0 && step.kind != Inference::Kind::supposed) {
        domain = domain.intersection(step.allowed);
      }
    }
    std::vector<std::uint32_t> rows;
    for (const std::uint32_t source : step.sources) {
      const std::uint32_t row = rows_.of_source(source);
      if (rows.size() < kMostPremisesShown &&
          std::find(rows.begin(), rows.end(), row) == rows.end()) {
        rows.push_back(row);
      }
    }
    json_.key("by").open('[');
    for (const std::uint32_t row : rows) json_.integer(row < listed_rows_ ? Int{row} : -1);
    json_.close(']').key("from").open('[');
    for (const std::uint32_t premise :
         std::span(step.premises).last(std::min(step.premises.size(), kMostPremisesShown))) {
      if (numbers[premise] != Rows::kNone) json_.integer(numbers[premise]);
    }
    json_.close(']').close('}');
  }

  // If not all fit, the last ones sum up the rest, so that the final domains are still right.
  void write_steps() {
    const std::vector<Inference>& steps = story_.trace.inferences;
    const std::size_t limit = size() + kListBytes * 2 / 3;
    std::vector<Variable> current = model_.variables;
    std::vector<std::uint32_t> numbers;
    std::uint32_t listed = 0;
    json_.key("steps").open('[');
    while (numbers.size() < steps.size() && size() < limit) {
      const Inference& step = steps[numbers.size()];
      const bool shown = !step.variable || shown_[*step.variable] || !story_.marked.empty();
      numbers.push_back(shown ? listed++ : Rows::kNone);
      if (shown) write_step(step, numbers, current);
    }
    const std::size_t rest = steps.size() - numbers.size();
    std::vector<Variable> last = rest == 0 ? std::vector<Variable>() : current;
    for (const Inference& step : std::span(steps).last(rest)) {
      if (!step.variable || step.depth != 0 || step.kind == Inference::Kind::supposed) continue;
      last[*step.variable].domain = last[*step.variable].domain.intersection(step.allowed);
    }
    for (VarId x = 0; x < last.size(); ++x) {
      if (!shown_[x] || last[x].domain == current[x].domain) continue;
      if (size() > limit + kListBytes / 2) {
        cut_domains_ = true;
        break;
      }
      write_step({.kind = Inference::Kind::searched, .variable = x, .allowed = last[x].domain},
                 numbers, current);
    }
    json_.close(']').key("moreSteps").integer(rest).key("cutDomains").boolean(cut_domains_);
  }

  void write_timeline() {
    const std::vector<ProgressPoint>& timeline = story_.trace.timeline;
    const std::size_t stride = timeline.size() / kMostProgressPoints + 1;
    json_.key("timeline").open('[');
    for (std::size_t k = 0; k < timeline.size(); ++k) {
      if (k % stride != 0 && k + 1 != timeline.size()) continue;
      json_.open('[').decimal(timeline[k].seconds);
      for (const std::optional<Int>& number : {timeline[k].objective, timeline[k].bound}) {
        number ? objective(*number) : static_cast<void>(json_.null());
      }
      json_.close(']');
    }
    json_.close(']');
  }

  const Story& story_;
  const Model& model_;
  Describer describer_;
  Rows rows_;
  std::vector<bool> shown_;
  std::size_t listed_rows_ = 0;
  bool cut_domains_ = false;
  std::string out_;
  std::string safe_;
  JsonWriter json_{out_};
};

}  // namespace

std::string render_page(const Story& story) {
  return assemble_page("page.html", PageData(story).write());
}

}  // namespace tauten::core

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "formats/xcsp3/printer.hpp"
#include "model/names.hpp"
#include "tauten/error.hpp"
#include "xcsp3/support.hpp"

namespace tauten::core::xcsp3_test {
namespace {

TEST(Xcsp3Forms, EachHasTheSolutionsOfItsDefinitionAndKeepsThemWhenWritten) {
  for (const FormCase& form : form_cases()) {
    SCOPED_TRACE(form.constraints);
    const Model model = read_text(instance(array_x(form.size, form.domain), form.constraints));
    std::vector<Assignment> wanted;
    for_each_assignment(model, [&](const Assignment& x) {
      if (form.meaning(x)) wanted.push_back(x);
    });
    EXPECT_EQ(solutions_of(model), wanted);
    const Model again = read_text(written(model, unreduced(model)));
    EXPECT_EQ(solutions_of(again, model.variables.size()), wanted);
  }
}

IntSet domain_named(const Model& model, std::string_view name) {
  return model.variables.at(Names(model).find(name).value().id()).domain;
}

TEST(Xcsp3Variables, DomainsHolesAndAliases) {
  const Model model = read_text(instance(
      "<var id='a'> 7 -2..1 0 </var> <var id='b' as='a'/> <var id='w'>0..1000000000000000000</var>"
      "<array id='x' size='[2][3]'><domain for='x[0][] x[1][2]' id='d'>1 2</domain></array>"
      "<array id='y' size='[3]'><domain for='others'>5</domain><domain for='y[1]' as='d'/></array>"
      "<array id='z' size='[3]' as='y'/> <var id='none'/> <array id='nothing' size='[0]'>1</array>",
      ""));
  EXPECT_EQ(domain_named(model, "b"), IntSet::of_ranges({{-2, 1}, {7, 7}}));
  EXPECT_EQ(domain_named(model, "w"), IntSet(0, 1'000'000'000'000'000'000));
  EXPECT_EQ(domain_named(model, "x[1][2]"), IntSet(1, 2));
  EXPECT_FALSE(Names(model).find("x[1][1]"));
  EXPECT_EQ(domain_named(model, "z[1]"), IntSet(1, 2));
  EXPECT_EQ(domain_named(model, "z[2]"), IntSet(5, 5));
  EXPECT_TRUE(domain_named(model, "none").empty());
  EXPECT_EQ(model.variables.size(), 14U);
}

TEST(Xcsp3Variables, InfiniteBoundsAreOpenAndStaySoWhenWritten) {
  const Model first =
      read_text(instance("<var id='a'>-infinity..-3 5</var><var id='b'>0..+infinity</var>", ""));
  for (const Model& model : {first, read_text(written(first, unreduced(first)))}) {
    EXPECT_EQ(model.variables[0].domain, IntSet::of_ranges({{-kMaxValue, -3}, {5, 5}}));
    EXPECT_TRUE(model.variables[0].open_below && !model.variables[0].open_above);
    EXPECT_TRUE(!model.variables[1].open_below && model.variables[1].open_above);
  }
}

TEST(Xcsp3Variables, CompactFormsSelectInRowMajorOrder) {
  const Model model =
      read_text(instance(array_x("[2][3][2]", "0"),
                         "<allEqual> x[][1..2][1] </allEqual>"
                         "<lex><matrix> x[][2][] </matrix><operator>le</operator></lex>"));
  const auto v = Term::variable;
  EXPECT_EQ(std::get<AllEqual>(model.constraints[0].body).terms, (Terms{v(3), v(5), v(9), v(11)}));
  EXPECT_EQ(std::get<Lex>(model.constraints[1].body).right, (Terms{v(10), v(11)}));
}

TEST(Xcsp3Variables, WideDomainsAreNeverListed) {
  ReadOptions options;
  options.memory_limit = 10'000;
  const Model model = read_text(
      instance(array_x("[2]", "0..1000000000000000000"),
               "<precedence>x[]</precedence><binPacking><list>x[]</list><sizes>1 1</sizes>"
               "<condition>(le,1)</condition></binPacking>"),
      options);
  EXPECT_FALSE(find_violation(model, Assignment{0, 1}));
  EXPECT_TRUE(find_violation(model, Assignment{0, 0}));
  EXPECT_TRUE(find_violation(model, Assignment{0, 99}));
}

TEST(Xcsp3Printer, NamesSymbolsAndHolesLineUp) {
  const Model model = read_text(instance(
      "<array id='x' size='[2][2]'><domain for='x[0][1] x[1][]'>1..3</domain></array>"
      "<var id='s' type='symbolic'>red green blue</var><var id='t' type='symbolic'>blue red</var>",
      "<allDifferent>x[][]</allDifferent><intension>in(t,set(red,green))</intension>"
      "<instantiation><list>x[][]</list><values>* 3 1 *</values></instantiation>"
      "<extension><list>s x[1][1] t</list><supports>(pink,2,*)(green,2,red)(red,1,*)</supports>"
      "</extension>"));
  const std::vector<Assignment> solutions = solutions_of(model);
  ASSERT_EQ(solutions.size(), 1U);
  EXPECT_EQ(xcsp3_solution_line(model, solutions[0], Assignment{-4}, true),
            "v <instantiation type=\"optimum\" cost=\"-4\"> <list> x[][] s t </list> "
            "<values> * 3 1 2 green red </values> </instantiation>\n");
  EXPECT_EQ(xcsp3_objective_line(Assignment{3, -1}), "o 3 -1\n");
  EXPECT_EQ(xcsp3_status_line(Xcsp3Status::optimum), "s OPTIMUM FOUND\n");
  EXPECT_EQ(xcsp3_status_line(Xcsp3Status::unsupported), "s UNSUPPORTED\n");
}

TEST(Xcsp3Objectives, EachFormHasItsValueAndKeepsItWhenWritten) {
  const std::string weighted = "<list>x[]</list><coeffs>2 -1 x[0]</coeffs>";
  const std::vector<std::pair<std::string, Assignment>> cases{
      {"><maximize>x[1]</maximize>", {5}},
      {"><maximize>sub(x[0],x[1])</maximize>", {-2}},
      {"><maximize type='sum'>x[] eq(x[0],3)</maximize>", {11}},
      {"><maximize type='sum'>" + weighted + "</maximize>", {7}},
      {"><maximize type='product'>" + weighted + "</maximize>", {-180}},
      {"><maximize type='minimum'>" + weighted + "</maximize>", {-5}},
      {"><maximize type='maximum'>" + weighted + "</maximize>", {6}},
      {"><maximize type='nValues'>" + weighted + "</maximize>", {2}},
      {"><maximize type='lex'>" + weighted + "</maximize>", {6, -5, 6}},
      {" combination='lexico'><maximize>x[2]</maximize><minimize type='nValues'>x[]</minimize>",
       {2, -3}},
  };
  for (const auto& entry : cases) {
    const Model first = read_text(
        instance(array_x("[3]", "0..5"), "", "<objectives" + entry.first + "</objectives>"));
    for (const Model& model : {first, read_text(written(first, unreduced(first)))}) {
      Assignment values;
      for (const Term term : model.objective.terms) {
        values.push_back(static_cast<Int>(evaluate(model, term, Assignment{3, 5, 2}).value()));
      }
      EXPECT_EQ(values, entry.second) << entry.first;
      EXPECT_EQ(model.objective.goal, Goal::maximize);
    }
  }
}

TEST(Xcsp3Sources, EachArgsLineAndWindowIsOneWrittenConstraint) {
  const Model model = read_text(instance(
      array_x("[3]", "0 1"),
      "<group><extension><list>%0 %1</list><supports>(0,1)</supports></extension>\n"
      "<args>x[0..1]</args>\n<!-- two\nlines --><args>x[1..2]</args></group>\n"
      "<ordered><list>x[]</list><operator>le</operator></ordered>\r\n"
      "<slide><list>x[]</list><mdd><list>%0 %1</list><transitions>(r,0,n)(n,0,t)</transitions>"
      "</mdd></slide>"));
  std::vector<std::pair<int, int>> sources;
  for (const Constraint& c : model.constraints) sources.emplace_back(c.source.index, c.source.line);
  EXPECT_EQ(sources, (decltype(sources){{0, 4}, {1, 6}, {2, 7}, {2, 7}, {3, 8}, {4, 8}}));
  EXPECT_EQ(std::get<Table>(model.constraints[0].body).tuples,
            std::get<Table>(model.constraints[1].body).tuples);
  EXPECT_EQ(std::get<Regular>(model.constraints[4].body).automaton,
            std::get<Regular>(model.constraints[5].body).automaton);
}

TEST(Xcsp3Sources, PlainAndOrnateXmlReadAlikeAcrossChunks) {
  const std::vector<std::string> spellings{
      "<sum id=\"c#\">\n<list> x[0]\nx[1] </list><condition>(le,#)</condition></sum>\n",
      "<sum>\r\n<list> x[0]\r\nx[1] </list><condition>(le,#)</condition></sum>\r\n",
      "<sum >\r<list>x[0] <!-- > \n -->&#120;[1]</list><condition>(le,#)</condition></sum>\n",
      "<block><sum\n><list><![CDATA[x[]]]>\n</list><condition>(le,#)</condition></sum></block>\n",
      "<sum note=\"\u00e9\">\n<list>x[]</list>\n<condition>(le,#)</condition></sum><block/>\n"};
  constexpr int kCount = 5000;
  std::string text;
  for (int i = 0; i < kCount; ++i) {
    for (const char c : spellings[i * i / 7 % spellings.size()]) {
      text += c == '#' && text.back() != '&' ? std::to_string(i) : std::string(1, c);
    }
  }
  const Model model = read_text(instance(array_x("[2]", "0 1"), text));
  ASSERT_EQ(std::ssize(model.constraints), kCount);
  for (int i = 0; i < kCount; ++i) {
    const auto& sum = std::get<Linear>(model.constraints[i].body);
    ASSERT_EQ(model.constraints[i].source.line, 3U + 3 * i);
    ASSERT_EQ(sum.terms, (Terms{Term::variable(0), Term::variable(1)}));
    ASSERT_EQ(sum.condition.operand, Term::constant(i));
  }
}

TEST(Xcsp3Annotations, AreIgnoredWithAWarningButForDecision) {
  std::vector<std::string> warnings;
  ReadOptions options;
  options.warn = [&](const std::string& text) { warnings.push_back(text); };
  read_text(
      instance(array_x("[2]", "0 1"), "",
               "<annotations><decision>x[]</decision>\n<restarts type='luby'/></annotations>"),
      options);
  EXPECT_EQ(warnings, std::vector<std::string>{"in.xml:4: the annotation <restarts> is ignored"});
}

/// The kind of error and its message.
std::string fault_of(const std::string& text, const ReadOptions& options = {}) {
  try {
    read_text(text, options);
  } catch (const UnsupportedError& error) {
    return std::string("unsupported ") + error.what();
  } catch (const InputError& error) {
    return std::string("bad ") + error.what();
  } catch (const LimitError& error) {
    return std::string("limit ") + error.what();
  }
  return "accepted";
}

struct Fault {
  std::string text;
  int line;
  std::string cause;
};

void expect_faults(const std::string& kind, const std::vector<Fault>& faults) {
  for (const Fault& fault : faults) {
    const std::string found = fault_of(fault.text);
    EXPECT_TRUE(found.starts_with(kind + " in.xml:" + std::to_string(fault.line) + ": ") &&
                found.find(fault.cause) != std::string::npos)
        << found << "\nwanted: " << fault.cause;
  }
}

std::string on_x(const std::string& constraints, const std::string& after = "") {
  return instance(array_x("[3]", "0..2") + "<var id='s' type='symbolic'>a b</var>" +
                      "<array id='h' size='[2]'><domain for='h[1]'>0</domain></array>",
                  constraints, after);
}

std::string table_on_x(const std::string& tuples) {
  return on_x("<extension><list>x[0..1]</list><supports>" + tuples + "</supports></extension>");
}

std::string repeated(const std::string& text, int times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

TEST(Xcsp3Errors, MalformedDocumentsNameLineAndCause) {
  const std::string entity = "<?xml version='1.0'?>\n<!DOCTYPE instance [<!ENTITY a 'b'>]>";
  expect_faults(
      "bad",
      {{"", 1, "empty"},
       {"<instance>\n<variables>\n<var id='a'>1", 3, "truncated: it ends inside <var>"},
       {"<html/>", 1, "expected <instance>"},
       {"<instance/>", 1, "no <variables>"},
       {on_x("<intension>1</intension>\n<sum></list>"), 4, "expected </sum>"},
       {on_x("\nstray"), 4, "unexpected text 'stray'"},
       {on_x("<allEqual><list>x[]</list>\nx[0]</allEqual>"), 4, "unexpected text"},
       {on_x("<intension>]]></intension>"), 3, "malformed XML"},
       {on_x("<intension>&a;</intension>"), 3, "undefined entity"},
       {entity + on_x(""), 2, "entity declarations"},
       {"<!DOCTYPE instance SYSTEM 'missing.dtd'>" + on_x(""), 1, "external entities"},
       {instance("<var id='a'>1</var>\n<var id='a'>1</var>", ""), 3, "duplicate id 'a'"},
       {on_x("<intension id='x'>1</intension>"), 3, "duplicate id 'x'"},
       {instance("<var id='a'>1\n\n5..3\n</var>", ""), 4, "5..3 is reversed"},
       {instance("<var id='a'>1.5</var>", ""), 2, "found '.5'"},
       {instance("<var id='a'>9223372036854775808</var>", ""), 2, "64 bits"},
       {instance("<var id='a' as='b'/>", ""), 2, "as='b'"},
       {instance("<var>1</var>", ""), 2, "no id"},
       {instance(array_x("[-1]", "1"), ""), 2, "negative"},
       {instance(array_x("[2]", "<domain for='x[] x[1]'>1</domain>"), ""), 2, "x[1] has two"}});
}

TEST(Xcsp3Errors, MalformedConstraintsNameLineAndCause) {
  const std::string pair = "<group><intension>eq(%0,%1)</intension>\n<args>x[0..1]</args>\n";
  expect_faults(
      "bad",
      {{on_x("<allEqual>x[0]\n<!-- \n -->x[1]\n y\n</allEqual>"), 6, "unknown variable 'y'"},
       {on_x("<allEqual>x[3]</allEqual>"), 3, "index 3 of 'x' is outside 0..2"},
       {on_x("<allEqual>x[0][0]</allEqual>"), 3, "takes 1 indices"},
       {on_x("<allEqual>x[2..1]</allEqual>"), 3, "reversed"},
       {on_x("<allEqual>h[0]</allEqual>"), 3, "h[0] is a hole"},
       {on_x("<circuit>h[]</circuit>"), 3, "hole"},
       {on_x("<allEqual>%0</allEqual>"), 3, "outside a template"},
       {table_on_x("(0,1)\n(0,1,2)"), 4, "length 3, but the list has 2"},
       {table_on_x("(0,1)\n\n(0)\n(1,1)"), 5, "length 1"},
       {table_on_x("(0,1..2)"), 3, "hybrid"},
       {table_on_x("(0,1"), 3, "found nothing"},
       {table_on_x("(0,99999999999999999999)"), 3, "64 bits"},
       {on_x("<intension>lt(x[0])</intension>"), 3, "'lt' cannot take 1"},
       {on_x("<intension>lt(x[0],1..2)</intension>"), 3, "not one value"},
       {on_x("<intension>eq(x[0],1</intension>"), 3, "expected ')'"},
       {on_x("<intension>eq(s,0)</intension>"), 3, "symbolic value is compared"},
       {on_x("<sum><list>x[]</list></sum>"), 3, "<sum> has no <condition>"},
       {on_x("<sum><list>x[]</list>\n<coeffs>1 2</coeffs><condition>(eq,1)</condition></sum>"), 4,
        "2 items where 3"},
       {on_x("<sum><list>x[]</list><condition>(eq,1..2)</condition></sum>"), 3, "only 'in'"},
       {on_x("<allDifferent><matrix>(x[0],x[1])\n(x[2])</matrix></allDifferent>"), 4,
        "a row has 1"},
       {on_x(pair + "<args>x[0]</args></group>"), 5, "1 arguments"},
       {on_x(pair + "<args>x[]</args></group>"), 5, "3 arguments"},
       {on_x("<slide><list offset='0'>x[]</list><intension>%0</intension></slide>"), 3, "move on"},
       {on_x("<not/>"), 3, "holds 0 constraints"},
       {on_x("<ifThen><intension>1</intension></ifThen>"), 3, "takes 2"},
       {on_x("<intension reifiedBy='x[0]'>1</intension>"), 3, "no 0/1 variable"}});
}

TEST(Xcsp3Errors, WhatIsNotHonouredIsRefusedByName) {
  expect_faults(
      "unsupported",
      {{"<instance format='XCSP3' type='WCSP'/>", 1, "type='WCSP'"},
       {instance("<var id='r' type='real'>[0,1]</var>", ""), 2, "type='real'"},
       {instance("<var id='a'>4611686018427387904</var>", ""), 2, "4611686018427387904"},
       {table_on_x("(0,-9223372036854775808)"), 3, "-9223372036854775808"},
       {on_x("\n<spread><list>x[]</list></spread>"), 4, "<spread>"},
       {on_x("<or><intension>1</intension>\n<slide/></or>"), 4, "<slide>"},
       {on_x("<not><allEqual>\n<list a='1'>x[]</list></allEqual></not>"), 4, "a='1'"},
       {on_x("<cumulative><origins>x[0]</origins><lengths>1</lengths><heights>1</heights>"
             "<condition>(le,1)</condition>\n<conditions>(le,1)</conditions></cumulative>"),
        4, "<conditions>"},
       {on_x("<allDifferent type='soft'>x[]</allDifferent>"), 3, "type='soft'"},
       {on_x("<allEqual>\n<list startIndex='1'>x[]</list></allEqual>"), 4, "startIndex"},
       {on_x("<allEqual><list>x[]<b/></list></allEqual>"), 3, "<b>"},
       {on_x("<circuit><list>x[]</list><size>2</size>\n<size>3</size></circuit>"), 4, "<size>"},
       {on_x("<group><allEqual><list a='1'>%...</list></allEqual><args/></group>"), 3, "a='1'"},
       {on_x("<block violationCost='1'/>"), 3, "violationCost"},
       {on_x("<circuit reifiedBy='h[1]' hreifiedTo='h[1]'>x[]</circuit>"), 3, "hreifiedTo"},
       {on_x("<intension>eq(sqrt(x[0]),1)</intension>"), 3, "'sqrt'"},
       {on_x("<intension>lt(s,a)</intension>"), 3, "symbolic"},
       {on_x("<allDifferent>s x[0]</allDifferent>"), 3, "symbols and integers"},
       {on_x("", "\n<quantification/>"), 4, "<quantification>"}});
}

TEST(Xcsp3Errors, LimitsAreRefusedBeforeAllocating) {
  const auto nested = [](int depth) {
    return on_x("<intension>" + repeated("neg(", depth) + "1" + repeated(")", depth) +
                "</intension>");
  };
  EXPECT_EQ(fault_of(nested(1000)), "accepted");
  expect_faults(
      "limit",
      {{nested(1001), 3, "nests deeper than 1000"},
       {on_x("<intension>" + repeated("{", 100'000) + "</intension>"), 3, "nests deeper"},
       {on_x(repeated("<block>", 1000)), 3, "nest deeper than 1000"},
       {instance(array_x("[4294967296][4294967296][9]", "0"), ""), 2, "268435456 variables"},
       {instance(array_x("[200000000]", "0"), ""), 2, "memory limit"},
       {instance(array_x(repeated("[1]", 33), "0"), ""), 2, "32 dimensions"},
       {on_x("<allEqual>1x1000000000000000000</allEqual>"), 3, "memory limit"},
       {on_x("<allEqual>0..1000000000000000000</allEqual>"), 3, "memory limit"}});
  ReadOptions options;
  options.memory_limit = 100'000;
  EXPECT_TRUE(
      fault_of(on_x(repeated("<allEqual>x[]</allEqual>", 1000)), options).starts_with("limit"));
  EXPECT_TRUE(fault_of(table_on_x(repeated("(0,0)", 10'000)), options).starts_with("limit"));
}

TEST(Xcsp3Errors, EveryTruncationIsAnInputError) {
  const std::string text = table_on_x("(0,1)(1,2)");
  for (std::size_t size = 0; size + 1 < text.size(); ++size) {
    EXPECT_TRUE(fault_of(text.substr(0, size)).starts_with("bad in.xml:")) << size;
  }
}

TEST(Xcsp3Errors, AStopInterruptsReading) {
  std::stop_source source;
  source.request_stop();
  ReadOptions options;
  options.stop = source.get_token();
  EXPECT_THROW(read_text(on_x(""), options), Interrupted);
}

TEST(Xcsp3Docs, TheExampleHasThePrintedOptimum) {
  std::stringstream page;
  page << std::ifstream("docs/reference/xcsp3.md").rdbuf();
  const std::string text = page.str();
  const std::size_t start = text.find("```xml\n") + 7;
  const Model model = read_text(text.substr(start, text.find("```", start) - start));
  const auto cost = [&](const Assignment& values) {
    return static_cast<Int>(evaluate(model, model.objective.terms[0], values).value());
  };
  const std::vector<Assignment> all = solutions_of(model);
  const Assignment best = *std::min_element(
      all.begin(), all.end(), [&](const auto& a, const auto& b) { return cost(a) < cost(b); });
  const Assignment objective{cost(best)};
  EXPECT_NE(text.find(xcsp3_solution_line(model, best, objective, true)), std::string::npos);
}

TEST(Xcsp3Corpus, EveryFileLoadsAndReadsAgainWhenWritten) {
  const char* corpus = std::getenv("TAUTEN_CORPUS");
  if (corpus == nullptr || !std::filesystem::is_directory(corpus)) {
    GTEST_SKIP() << "TAUTEN_CORPUS does not name the corpus";
  }
  for (const char* folder : {"xcsp3-conformance", "xcsp3-bench"}) {
    int files = 0;
    for (const auto& entry :
         std::filesystem::directory_iterator(std::filesystem::path(corpus) / folder)) {
      if (entry.path().filename().string().find(".xml") == std::string::npos) continue;
      SCOPED_TRACE(entry.path().string());
      Input input = Input::open(entry.path());
      const Model model = read_xcsp3(input);
      const Model again = read_text(written(model, unreduced(model)));
      EXPECT_GE(again.variables.size(), model.variables.size());
      EXPECT_EQ(again.objective.goal, model.objective.goal);
      ++files;
    }
    EXPECT_GT(files, 0) << folder;
  }
}

}  // namespace
}  // namespace tauten::core::xcsp3_test

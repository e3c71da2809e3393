"""Hints, the log, and several objectives."""

from command import EXAMPLES, CommandTest, market_split, xcsp3

CHAIN = EXAMPLES / "chain.xml"
PAIR = '<var id="x"> 0..3 </var><var id="y"> 0..3 </var>'


class Hints(CommandTest):
    def test_its_own_output_is_a_hint(self) -> None:
        for model, fact in (([CHAIN], "x[0]=2"), ([EXAMPLES / "bakery.lp"], None)):
            earlier = self.tauten("solve", "--json", *(["--assume", fact] if fact else []), *model)
            hint = self.file("hint.json", earlier.stdout)
            result = self.json("solve", "--hint", hint, *model)
            self.assertEqual(result["solutions"], 1)
            self.assertIn(str(result["solution"]).replace("'", '"').lower(), earlier.stdout.lower())

    def test_partial_and_infeasible_hints(self) -> None:
        for text, wanted in (
            ('{"x[0]": 2.0, "x[1]": null}', 4),
            ('{"x[1]": 2, "x[2]": 3, "x[0]": 9}', 3),
        ):
            for encoding in ("utf-8", "utf-16"):
                hint = self.file("hint.json", text.encode(encoding))
                self.assertEqual(
                    self.json("solve", "--hint", hint, CHAIN)["solution"]["x[2]"], wanted
                )

    def test_a_bad_hint_gets_its_line_and_cause(self) -> None:
        for text, message in (
            ('{\n"x[0]": 1.5}', "hint.json:2: expected a value for 'x[0]'"),
            ('{"z": 1}', "hint.json:1: the problem has none of these variables"),
            ('{"x[0]": 1,\n', "hint.json:"),
            ("[1]", "hint.json:1: expected an object"),
        ):
            run = self.tauten("solve", "--hint", self.file("hint.json", text), CHAIN, status=1)
            self.assertIn(message, run.stderr)

    def test_the_log_and_an_absolute_gap(self) -> None:
        model = self.file("split.fzn", market_split(optimise=True))
        log = self.tauten("solve", "-v", "--absolute-gap", "300", model).stderr
        self.assertRegex(log, r"(?s)presolve.*solution 1 at .*, by .*satisfiable after")
        result = self.json("solve", "--absolute-gap", "300", model)
        self.assertLessEqual(result["objective"] - result["bound"], 300)


class Objectives(CommandTest):
    def test_a_pareto_front(self) -> None:
        goals = "<minimize> x </minimize><maximize> y </maximize>"
        text = xcsp3(PAIR, "<intension> le(y,mul(2,x)) </intension>", goals)
        model = self.file("front.xml", text)
        result = self.json("solve", model)
        self.assertEqual([each["objective"] for each in result["front"]], [[0, 0], [1, 2], [2, 3]])
        self.assertEqual((result["status"], result["complete"]), ("optimal", True))
        self.assertEqual(self.tauten("solve", model).stdout.count("<instantiation"), 3)
        written = self.tauten("propagate", "--output", "-", model).stdout
        self.assertEqual(self.json("solve", "-", input=written)["front"], result["front"])

    def test_a_lexicographic_objective_has_the_signs_of_the_file(self) -> None:
        text = xcsp3(PAIR, "", "<minimize> x </minimize><maximize> y </maximize>")
        model = self.file(
            "lex.xml", text.replace("<objectives", '<objectives combination="lexico"')
        )
        self.assertEqual(self.json("solve", model)["objective"], [0, 3])

"""The package takes each option that the command does."""

import inspect
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

import tauten as tn
from tauten import _core

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
METHODS = {
    "solve": ["solve"],
    "count": ["count_solutions"],
    "explain": ["explain", "why", "fix"],
    "propagate": ["propagate"],
}
NOT_PLAIN_VALUES = {"hint", "log", "on_solution", "order"}


def queens(size):
    model = tn.Model()
    rows = model.int_array(size, 1, size, "q")
    for slope in (0, 1, -1):
        model.add(tn.all_different([rows[i] + slope * i for i in range(size)]))
    return model


class Options(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(TemporaryDirectory()))

    def test_the_keywords_are_those_of_the_table(self):
        for question, methods in METHODS.items():
            wanted = {name for name, (_, asked, _) in _core.OPTIONS.items() if question in asked}
            for method in methods:
                parameters = inspect.signature(getattr(tn.Model, method)).parameters.values()
                keywords = {each.name for each in parameters if each.kind == each.KEYWORD_ONLY}
                self.assertEqual(keywords - NOT_PLAIN_VALUES, wanted, method)

    def test_free_search_and_statistics(self):
        path = self.folder / "model.txt"
        path.write_text(
            "var 0..9: x :: output_var;\n"
            "solve :: int_search([x], input_order, indomain_max, complete) minimize x;\n"
        )
        model = tn.load(path, format="flatzinc")
        followed, free = model.solve(), model.solve(free_search=True)
        self.assertEqual((followed.solutions, followed.stats["subsolvers"]), (10, {}))
        self.assertEqual((free.objective, free.complete), (0, True))
        found = [each["solutions"] for each in free.stats["subsolvers"].values()]
        self.assertEqual(sum(found), free.solutions)
        self.assertLess(free.solutions, 10)

    def test_the_gap_and_an_objective_with_decimals(self):
        bakery = tn.load(EXAMPLES / "bakery.mps", format="mps")
        best, rough = bakery.solve(), bakery.solve(gap=0.5)
        self.assertEqual((best.objective, best.bound, best.gap, best["cake"]), (67.25, 67.25, 0, 7))
        self.assertLessEqual(rough.gap, 0.5)
        self.assertEqual(rough.status == "optimal", rough.gap == 0)
        cover = tn.load(EXAMPLES / "cover.opb").solve()
        self.assertEqual(repr((cover.objective, cover.bound)), "(4, 4)")

    def test_listing_with_and_without_learning(self):
        for learning in (True, False):
            result = queens(8).solve(all_solutions=True, learning=learning)
            self.assertEqual((result.solutions, result.complete), (92, True))
            self.assertEqual(result.stats["nogoods"] > 0, learning)
        seen = []
        self.assertFalse(queens(8).solve(solution_limit=3, on_solution=seen.append).complete)
        self.assertEqual(len(seen), 3)

    def test_checkpoints(self):
        saved = self.folder / "saved"
        self.assertEqual(queens(8).count_solutions(checkpoint=saved, checkpoint_seconds=1), 92)
        self.assertEqual(queens(8).count_solutions(checkpoint=saved, resume=True), 92)
        with self.assertRaisesRegex(tn.InputError, "another input"):
            queens(7).count_solutions(checkpoint=saved, resume=True)

    def test_the_reduced_problem(self):
        model = tn.load(EXAMPLES / "chain.xml")
        model.propagate("ac3", output=self.folder / "left.xml")
        self.assertEqual(
            tn.load(self.folder / "left.xml").count_solutions(), model.count_solutions()
        )

    def test_a_bad_value_is_refused_by_name(self):
        for name, value, error in (
            ("free_search", "yes", TypeError),
            ("learning", None, TypeError),
            ("solution_limit", -1, ValueError),
            ("memory_limit", "1G", TypeError),
            ("checkpoint", 3, TypeError),
            ("checkpoint", "", ValueError),
            ("checkpoint_seconds", 0, ValueError),
            ("gap", 5, ValueError),
            ("gap", "1%", TypeError),
            ("resume", True, ValueError),
        ):
            with self.subTest(name), self.assertRaisesRegex(error, name):
                queens(4).solve(**{name: value})

"""Each operator and global constraint against plain Python, with and without a condition."""

import unittest
import warnings
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import tauten as tn

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
BOX = list(product(range(-1, 3), repeat=4))


def is_cycle(successors, whole):
    nodes = [k for k, after in enumerate(successors) if after != k]
    if sorted(successors) != list(range(len(successors))) or not nodes:
        return sorted(successors) == list(range(len(successors))) and not whole
    visited = [nodes[0]]
    while successors[visited[-1]] != nodes[0]:
        visited.append(successors[visited[-1]])
    return len(visited) == (len(successors) if whole else len(nodes))


def fits(tasks, capacity):
    loads = [sum(r for s, d, r in tasks if s <= t < s + d) for t in range(-2, 6)]
    return all(d >= 0 for _, d, _ in tasks) and max(loads) <= capacity


SAME_TEXT = [
    "a + 2 * b - c == 1 - d",
    "3 * a >= abs(b - c) + -d",
    "a // b == c",
    "a % b == c",
    "7 // a + 7 % b > c",
    "a**2 + 2**abs(b) < c + 3",
    "(a < b) & (b != c) | (d == 2)",
    "(a < b) ^ (c <= d)",
    "sum([a, b, c]) != d",
    "np.int64(2) * a + b * np.int8(3) == np.int64(1)",
]
MEANINGS = {
    "~(a < b)": "a >= b",
    "(a > 0).implies(b > c)": "a <= 0 or b > c",
    "(a > 0).implies(tn.all_equal(b, c, d))": "a <= 0 or b == c == d",
    "tn.quotient(a - 2, b) == c": "int((a - 2) / b) == c",
    "tn.remainder(a - 2, b) == c": "a - 2 - b * int((a - 2) / b) == c",
    "tn.minimum(a, [b, 1]) == tn.maximum(c, d)": "min(a, b, 1) == max(c, d)",
    "tn.all_of([a, b]) ^ tn.any_of(c, d)": "all([a, b]) != any([c, d])",
    "tn.all_of([]) > tn.any_of([]) + tn.sum([])": "True",
    "tn.if_then_else(a, b, 1) == c": "(b if a else 1) == c",
    "tn.is_in(a + b, {-2, 1, 2})": "a + b in (-2, 1, 2)",
    "tn.all_different(a, b + 1, c)": "len({a, b + 1, c}) == 3",
    "tn.all_different([a, b], except_=[0])": "a != b or a == 0",
    "tn.in_table([a, b], np.array([[0, 1], [2, 2]]))": "(a, b) in [(0, 1), (2, 2)]",
    "tn.not_in_table([a, b], [(None, 1), (2, 2)])": "b != 1 and (a, b) != (2, 2)",
    "tn.regular([a, b], [('s', 1, 't'), ('s', 0, 's'), ('t', 2, 't')], 's', ['t'])": (
        "(a, b) in [(0, 1), (1, 2)]"
    ),
    "tn.lex_less([a, b], [c, d])": "(a, b) < (c, d)",
    "tn.lex_less_equal([a, b, 0], [c, d])": "(a, b, 0) <= (c, d)",
    "tn.precedence([a, b, c], [1, 2])": "a != 2 and (b != 2 or a == 1) and (c != 2 or 1 in (a, b))",
    "tn.count([a, b, c], 1) > d": "[a, b, c].count(1) > d",
    "d == tn.count([a, b], [0, c])": "d == (a in (0, c)) + (b in (0, c))",
    "2 <= tn.n_values([a, b, c, d], except_=[0])": "len({a, b, c, d} - {0}) >= 2",
    "tn.cardinality([a, b, c], [0, 1], [d, 1], closed=True)": (
        "sorted([a, b, c]) == [0, 0, 1] and d == 2"
    ),
    "tn.arg_max([a, b, c]) == d": "np.argmax([a, b, c]) == d",
    "tn.arg_min([a, b, c]) != d": "np.argmin([a, b, c]) != d",
    "tn.element([a, 2], b) < c": "b in (0, 1) and [a, 2][b] < c",
    "tn.element(np.array([[1, 2, 0], [0, 1, 1]]), a, b) == c": (
        "a in (0, 1) and b >= 0 and [[1, 2, 0], [0, 1, 1]][a][b] == c"
    ),
    "tn.inverse([a, b], [c, d])": "(a, b, c, d) in [(0, 1, 0, 1), (1, 0, 1, 0)]",
    "tn.circuit([a, b, c])": "is_cycle([a, b, c], True)",
    "tn.subcircuit([a, b, c])": "is_cycle([a, b, c], False)",
    "tn.cumulative([a, b], [2, c], 1, d)": "fits([(a, 2, 1), (b, c, 1)], d)",
    "tn.no_overlap([a, b], [2, c])": "fits([(a, 2, 1), (b, c, 1)], 1)",
    "tn.no_overlap_boxes([(a, b), (c, d)], [(1, 2), (1, 2)])": "a != c or abs(b - d) >= 2",
    "tn.bin_packing([a, b], [1, 2], [c, d])": "(a, b, c, d) in [(0, 1, 1, 2), (1, 0, 2, 1)]",
    "tn.all_different([2 // a, b], except_=[0])": "2 // a != b or b == 0",
    "tn.count([2 % a, b], 1) == 0": "1 not in (2 % a, b)",
    "tn.cumulative([], [], [], d)": "d >= 0",
    "tn.count([], 1) == d": "d == 0",
    "tn.n_values([]) == d": "d == 0",
    "tn.cardinality([], [1], d)": "d == 0",
    "tn.bin_packing([], [], [d])": "d == 0",
    "tn.bin_packing([a], [1], [])": "False",
    "tn.regular([], [], 0, [1])": "False",
    "tn.lex_less([], [])": "False",
    "tn.in_table([a], [])": "False",
    "[tn.all_different([]), tn.all_equal([]), tn.circuit([]), tn.inverse([], [])]": "True",
    "[tn.no_overlap([], []), tn.no_overlap_boxes([], []), tn.precedence([], [1, 2])]": "True",
}


def holds(meaning, point):
    try:
        return bool(eval(meaning, globals() | dict(zip("abcd", point, strict=True))))
    except ZeroDivisionError:
        return False


class Meanings(unittest.TestCase):
    def test_all(self):
        for text, meaning in ({text: text for text in SAME_TEXT} | MEANINGS).items():
            allowed = {point for point in BOX if holds(compile(meaning, "", "eval"), point)}
            for conditional in (False, True):
                with self.subTest(text, conditional=conditional):
                    model = tn.Model()
                    x, on = model.int_array(4, -1, 2), model.int_var(1 - conditional, 1)
                    constraint = eval(text, globals() | dict(zip("abcd", x, strict=True)))
                    model.add(constraint, when=on if conditional else None)
                    found = [(each[on], tuple(each[x])) for each in model.solutions()]
                    expected = [(1, point) for point in allowed]
                    expected += [(0, point) for point in BOX] * conditional
                    self.assertEqual(sorted(found), sorted(expected))


class Arrays(unittest.TestCase):
    def test_numpy_works_on_variables(self):
        model = tn.Model()
        x = model.int_array((2, 3), 0, 5, "x")
        total = model.int_var(range(100), name="total")
        model += x.sum(axis=0) == np.array([3, 5, 7])
        model += np.array([0, 2, 4]) <= x[0]
        model.add([x[0, :2] < x[0, 1:], x <= total, total >= np.array([1, 2])])
        model.add(total == x.sum() + np.array([1, 0, 0]) @ x[1])
        model.minimize((x[0] * [1, 1, 1]).sum())
        result = model.solve()
        self.assertEqual((result.status, result.objective, result.bound), ("optimal", 6, 6))
        self.assertEqual(result[x].tolist(), [[0, 2, 4], [3, 3, 3]])
        self.assertEqual(result[{"t": [total, "x[1][2]"]}], {"t": [18, 3]})
        self.assertEqual((x[1, 2].name, x.T.shape), ("x[1][2]", (3, 2)))

    def test_a_long_sum_does_not_nest(self):
        model = tn.Model()
        x = model.bool_array(50_000)
        model.add(sum(x) == 50_000)
        self.assertEqual(model.propagate()[x[-1]], tn.Domain.of([1]))


class Mistakes(unittest.TestCase):
    def test_nothing_symbolic_has_a_truth_value(self):
        model = tn.Model()
        x = model.int_array(2, 0, 5)
        symbolic = [x[0] == 3, x[0], x == 3, x[:1] > 0, tn.all_different(x), tn.count(x, 1)]
        for each in [*symbolic, tn.count(x, 1) == 1]:
            self.assertRaises(TypeError, bool, each)
        self.assertRaises(TypeError, lambda: 0 <= x[0] <= 5)
        self.assertRaises(TypeError, max, x[0], x[1])

    def test_other_operands_are_refused(self):
        model = tn.Model()
        x = model.int_var(0, 5)
        for operand in (2.0, np.float64(2), "2", None, [1]):
            self.assertRaises(TypeError, lambda other=operand: x == other)
            self.assertRaises(TypeError, lambda other=operand: other + x)
        self.assertRaises(TypeError, lambda: x / 2)
        self.assertRaises(TypeError, tn.in_table, [x], [[1.5]])
        self.assertRaises(TypeError, model.add, [x == 9, "x > 1"])
        self.assertRaises(ValueError, lambda: x + 2**64)
        self.assertRaises(ValueError, model.int_var, 0, 2**62)
        self.assertRaises(ValueError, model.add, tn.Model().bool_var())
        self.assertRaises(ValueError, tn.cumulative, [x], [1, 2], 1, 1)
        self.assertRaises(ValueError, model.propagate, "ac9")
        self.assertRaises(ValueError, model.solve, time_limit=float("nan"))
        self.assertRaises(tn.LimitError, model.bool_array, (2**40, 2**40))
        self.assertEqual(len(list(model.solutions())), 6)
        model.add(x > 5)
        self.assertRaises(ValueError, lambda: model.solve()[x])

    def test_an_empty_domain_is_named(self):
        model = tn.Model()
        x, start = model.int_var(0, 5, "x"), model.int_var(50, 20, "s")
        model.add([x < start, x > 9])
        for answer in (model.explain(), model.fix(), model.why(x > 2), tn.Solver(model).explain()):
            self.assertEqual((answer.status, answer.constraints), ("unsatisfiable", []))
            self.assertEqual(answer.empty_domains, ["s"])
            self.assertIn("the domain of s is empty", str(answer))
        self.assertIn("the domain of s is empty", model.explain(report=True).report.html)
        model.int_array(7, [], name="y")
        self.assertIn("of s, y[0], y[1], y[2], y[3] and 3 more are empty", str(model.explain()))


class Loading(unittest.TestCase):
    def test_every_format(self):
        self.assertEqual(tn.load(EXAMPLES / "schedule.xml").solve().objective, 9)
        queens = tn.load(EXAMPLES / "queens.mzn", EXAMPLES / "queens.dzn")
        self.assertEqual(len(list(queens.solutions())), 4)
        self.assertRaisesRegex(ValueError, "explainable", queens.explain)
        roster = tn.load(EXAMPLES / "roster.mzn", explainable=True)
        self.assertTrue(any(origin.loop for origin in roster.explain().constraints))

    def test_nothing_is_written_beside_a_model(self):
        folder = Path(self.enterContext(TemporaryDirectory()))
        path = folder / "small.mzn"
        path.write_text("var 1..3: x; var 1..3: y; constraint x < y;")
        for explainable in (False, True):
            tn.load(path, explainable=explainable)
            self.assertEqual(list(folder.iterdir()), [path])

    def test_errors_and_warnings(self):
        path = Path(self.enterContext(TemporaryDirectory())) / "a.fzn"
        path.write_text("var 1..3: x :: odd :: output_var;\nsolve satisfy;")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            self.assertEqual(list(tn.load(path).propagate()["x"]), [1, 2, 3])
        self.assertIn("odd", str(caught[0].message))
        path.write_text("var 1..3: x;\nvar float: y;\nsolve satisfy;")
        with self.assertRaisesRegex(tn.UnsupportedError, "a.fzn:2: .*float") as raised:
            tn.load(path)
        self.assertEqual(raised.exception.line, 2)
        self.assertRaises(tn.InputError, tn.load, path.with_name("missing.xml"))

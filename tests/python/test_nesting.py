"""Each constraint and each function is an expression."""

import unittest

import numpy as np
import tauten as tn


class Ascending(tn.Propagator):
    def holds(self, values):
        return values[0] < values[1]


def constraints(x):
    """These are of each kind, on four variables from 0 to 3."""
    arcs = [
        (0, 1, x[0] > 0),
        (1, 0, x[1] > 0),
        (1, 2, x[2] > 0),
        (2, 0, x[3] > 1),
        (2, 2, x[3] == 0),
    ]
    return {
        "all_different": tn.all_different(x, except_=0),
        "all_equal": tn.all_equal(x[:3]),
        "arc circuit": tn.circuit(arcs),
        "multiple_circuit": tn.multiple_circuit([*arcs[:4], (0, 2, x[3] == 3)]),
        "arg_max": tn.arg_max(x[:3]) == x[3],
        "bin_packing": tn.bin_packing(x[:3], [1, 2, 2], [2, 3, x[3]]),
        "boxes": tn.no_overlap_boxes([x[:2], x[2:]], [[2, 1], [1, 2]]),
        "cardinality": tn.cardinality(x[:3], [1, 2], [x[3], 1]),
        "circuit": tn.circuit(x),
        "count": tn.count(x[:3], x[3]) >= 2,
        "cumulative": tn.cumulative(x[:3], [2, x[3], 1], [1, 2, 1], 2),
        "element": tn.element(x[:3], x[3]) == 2,
        "inverse": tn.inverse(x[:2], x[2:]),
        "lex": tn.lex_less(x[:2], x[2:]),
        "n_values": tn.n_values(x[:3]) == x[3],
        "no_overlap": tn.no_overlap(x[:3], [1, x[3], 2]),
        "only_if": tn.only_if(x[0] > 1, tn.all_different(x[1:])),
        "precedence": tn.precedence(x, [1, 2, 3]),
        "regular": tn.regular(x, [("a", 0, "a"), ("a", 1, "b"), ("b", 2, "a")], "a", ["a"]),
        "subcircuit": tn.subcircuit(x),
        "table": tn.in_table(x[:2], [(0, 1), (2, None)]),
        "negative table": tn.not_in_table(x[:2], [(0, 1), (2, None)]),
    }


class Nesting(unittest.TestCase):
    def setUp(self):
        self.model = tn.Model()
        self.x = self.model.int_array(4, 0, 3, "x")

    def solutions(self, rule, **how):
        model = self.model.copy()
        model.add(rule, **how)
        listed = [tuple(each[self.x]) for each in model.solutions()]
        self.assertEqual((len(set(listed)), model.count_solutions()), (len(listed), len(listed)))
        return set(listed)

    def test_each_constraint_is_negated_and_counted(self):
        everything, high = self.solutions(True), self.solutions(self.x[0] >= 2)
        for name, constraint in constraints(self.x).items():
            with self.subTest(name):
                holds = self.solutions(constraint)
                self.assertTrue(0 < len(holds) < len(everything))
                self.assertEqual(self.solutions(~constraint), everything - holds)
                self.assertEqual(self.solutions(constraint + (self.x[0] >= 2) == 1), holds ^ high)
                self.assertEqual(
                    self.solutions(self.x[0] >= 2, when=constraint), everything - holds | high
                )

    def test_a_custom_constraint_is_negated(self):
        own = tn.custom(self.x[:2], Ascending())
        self.assertEqual(self.solutions(~own), self.solutions(self.x[0] >= self.x[1]))

    def test_set_up_times_are_negated(self):
        model = tn.Model()
        tasks = [model.interval(time, optional=time == 2, deadline=6) for time in (1, 2, 1)]
        machine = tn.no_overlap(tasks, setup=[[0, 2, 1], [0, 0, 1], [2, 0, 0]])
        counts = []
        for rule in (True, machine, ~machine, machine + 0 == 1):
            copy = model.copy()
            copy.add(rule)
            counts.append(copy.count_solutions())
        self.assertEqual(counts[1:], [counts[3], counts[0] - counts[3], counts[1]])
        self.assertTrue(0 < counts[1] < counts[0])

    def test_functions_nest(self):
        x, everything = self.x, self.solutions(True)
        grid = x.reshape(2, 2)
        for rule, holds in (
            (x[x[x[0]]] + 1 == 2, lambda v: v[v[v[0]]] == 1),
            (grid[x[0] // 2, x[1] % 2] == 3, lambda v: v[v[0] // 2 * 2 + v[1] % 2] == 3),
            (~(x[:2][x[3]] == 1), lambda v: v[3] > 1 or v[v[3]] != 1),
            (tn.count(x, tn.n_values(x)) * 2 > x[0], lambda v: v.count(len({*v})) * 2 > v[0]),
            (tn.arg_min(x) + tn.arg_max(x) == 3, lambda v: np.argmin(v) + np.argmax(v) == 3),
            ((x > 2).any() ^ (grid > 0).all(axis=0)[0], lambda v: (3 in v) != (v[0] * v[2] > 0)),
        ):
            self.assertEqual(self.solutions(rule), set(filter(holds, everything)), rule)

    def test_a_function_is_an_objective_and_has_a_value(self):
        self.model.add(self.x.sum() == 3)
        self.model.maximize(tn.n_values(self.x))
        result = self.model.solve()
        self.assertEqual(result[[tn.count(self.x, 0), tn.all_different(self.x)]], [2, 0])
        self.assertEqual(result.objective, 3)

    def test_a_list_of_conditions(self):
        x = self.x
        wanted = self.solutions((x[0] != 1) | (x[1] != 2) | (x[2] == 3))
        self.assertEqual(self.solutions(x[2] == 3, when=[x[0] == 1, x[1] == 2]), wanted)

    def test_bounds_broadcast(self):
        cells = self.model.int_array((2, 3), [[0], [1]], [1, 2, 3])
        left = self.model.propagate()[cells]
        self.assertEqual(
            [(d.min, d.max) for d in left.flat], [(a, b) for a in (0, 1) for b in (1, 2, 3)]
        )
        self.assertRaisesRegex(ValueError, "high", self.model.int_array, (2, 3), 0, [1, 2])

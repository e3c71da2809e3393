"""The adapter against CPMpy's own evaluation of each expression."""

import unittest
from itertools import product

import cpmpy as cp
from cpmpy.expressions.utils import argval
from cpmpy.solvers.solver_interface import ExitStatus
from cpmpy.tools.explain import mss_grow, mus
from tauten.cpmpy import CPM_tauten

X = cp.intvar(-1, 2, shape=3, name="x")
A, B, C = X
ON = cp.boolvar(name="on")
CONSTRAINTS = [
    abs(A - 2) <= 2 * A - B + C * C,
    A // B == C,
    (A - 2) % B == -C,
    cp.min(B, C) + cp.max(X) != A**2,
    (A < B) ^ (B < C) ^ ON,
    cp.IfThenElse(A > 0, B > 0, ~ON),
    cp.InDomain(A + B, [0, 3]),
    X[A] == B,
    cp.cpm_array([[1, 2], [0, 1]])[A, B] == C,
    cp.Count(X, A) + cp.NValue(X) == 4,
    cp.Among(X, [0, 2]) == 1,
    cp.AllDifferent(X),
    cp.AllDifferentExcept0(X),
    cp.AllEqual(X),
    cp.Circuit(X),
    cp.Inverse([A, B], [C, 0]),
    cp.Table([A, B], [[0, 1], [2, 2]]),
    cp.ShortTable([A, B], [["*", 1], [2, 2]]),
    cp.NegativeTable([A, B], [[0, 1], [2, 2]]),
    cp.Regular([A, B], [("s", 1, "t"), ("s", 0, "s"), ("t", 2, "t")], "s", ["t"]),
    cp.Cumulative([A, B], [2, 1], [C + 1, B + 1], [1, 2], 2),
    cp.NoOverlap([A, B], [2, C + 1]),
    cp.Precedence(X, [1, 2]),
    cp.GlobalCardinalityCount([A, B], [0, 1], [C, 1], closed=True),
    cp.LexLess([A, B], [B, C]),
    cp.Increasing(X),
]

# Each takes a value that may be undefined, which makes the whole of it false.
HOLDERS = [
    lambda v: cp.AllDifferent([v, C]),
    lambda v: cp.AllDifferentExcept0([v, C]),
    lambda v: cp.AllEqualExceptN([v, C], 0),
    lambda v: cp.Count([v, C], 1) == 0,
    lambda v: cp.Among([v, C], [0, 2]) < 2,
    lambda v: cp.NValueExcept([v, C], 0) < 2,
    lambda v: cp.NegativeTable([v, C], [[0, 1], [2, 2]]),
    lambda v: cp.ShortTable([v, C], [["*", 1], [2, 2]]),
    lambda v: cp.GlobalCardinalityCount([v, C], [1], [1]),
    lambda v: cp.LexChainLessEq([[C, v], [1, 0]]),
    lambda v: cp.Precedence([C, v], [1, 2]),
    lambda v: cp.NoOverlapOptional([v, C], [1, 1], is_present=[ON, ON]),
    lambda v: cp.Element([v, 1], C) == 1,
    lambda v: cp.Increasing([v]),
]
PARTIAL = [A // B, A % B, cp.Element([1, A], B), cp.cpm_array([[1, 2], [0, 1]])[A, B]]


def point():
    return (*(int(x.value()) for x in X), bool(ON.value()))


def by_evaluation(constraint):
    found = []
    for values in product(range(-1, 3), range(-1, 3), range(-1, 3), (False, True)):
        for variable, value in zip([*X, ON], values, strict=True):
            variable._value = value
        if argval(constraint):
            found.append(values)
    return found


class Adapter(unittest.TestCase):
    def test_constraints_in_every_context(self):
        self.check(CONSTRAINTS)

    def test_undefined_values_inside_global_constraints(self):
        self.check(holder(value) for holder, value in product(HOLDERS, PARTIAL))

    def test_an_undefined_objective_is_no_solution(self):
        model = cp.Model(A == 1, minimize=cp.Count([A // B, A % B], 1) + abs(B))
        self.assertTrue(model.solve(solver="tauten"))
        self.assertEqual((B.value(), model.objective_value()), (-1, 1))

    def test_mistakes(self):
        solver = CPM_tauten(cp.Model(A < B))
        self.assertRaisesRegex(TypeError, "solution_limit", solver.solveAll, solution_limit=2.5)
        self.assertRaisesRegex(TypeError, "time_limit", solver.solve, time_limit="5")
        self.assertRaisesRegex(TypeError, "minimize", solver.objective, A, "max")
        self.assertRaisesRegex(TypeError, "a model of CPMpy", CPM_tauten, [A < B])
        self.assertRaisesRegex(ValueError, "subsolver", CPM_tauten, subsolver="quick")

    def check(self, constraints):
        for plain in constraints:
            for constraint in (plain, ~plain, plain == ON):
                with self.subTest(str(constraint)):
                    found = []
                    model = cp.Model(constraint, cp.sum(X) + ON < 99)
                    count = model.solveAll(
                        solver="tauten", display=lambda f=found: f.append(point())
                    )
                    self.assertEqual(
                        (sorted(found), count), (by_evaluation(constraint), len(found))
                    )

    def test_optimising_and_adding(self):
        solver = CPM_tauten(cp.Model(cp.AllDifferent(X), maximize=X[A] + cp.Count(X, 2) + 3 * B))
        self.assertTrue(solver.solve(time_limit=60))
        self.assertEqual(
            (solver.objective_value(), solver.status().exitstatus), (9, ExitStatus.OPTIMAL)
        )
        self.assertEqual(solver.solveAll(), 2)
        solver += cp.sum(X) > 3
        self.assertFalse(solver.solve())
        self.assertEqual((A.value(), solver.status().exitstatus), (None, ExitStatus.UNSATISFIABLE))

    def test_cores(self):
        rules = [A < B, B < C, C >= 0, C < A]
        self.assertEqual(
            set(map(str, mus(rules, solver="tauten"))), set(map(str, rules[:2] + rules[3:]))
        )


class Hints(unittest.TestCase):
    def test_a_hint_is_the_solution(self):
        solver = CPM_tauten(cp.Model(cp.AllDifferent(X), ON | (A > 0)))
        solver.solution_hint([X, ~ON], [[2, -1, 1], True])
        self.assertTrue(solver.solve())
        self.assertEqual((list(X.value()), ON.value()), ([2, -1, 1], False))

    def test_a_maximal_satisfiable_subset(self):
        self.assertEqual(len(mss_grow([A < B, B < C, C < A, ON], solver="tauten")), 3)

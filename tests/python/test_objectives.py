"""Ranked objectives, Pareto fronts and soft constraints, against brute force."""

import random
import unittest
from itertools import product

import numpy as np
import tauten as tn


def drawn(seed):
    """Returns a model, some objectives, and their values at each of its solutions."""
    draw, model = random.Random(seed), tn.Model()
    x = model.int_array(4, 0, 3, "x")
    rows = np.array([[draw.randint(-4, 4) for _ in x] for _ in range(draw.randint(3, 5))])
    model.add([x @ rows[0] <= draw.randint(-8, 6), x[0] != x[1]] if seed % 9 else False)
    values = {tuple(map(int, rows[1:] @ each[x])) for each in model.solutions()}
    return model, [x @ row for row in rows[1:]], values


class Objectives(unittest.TestCase):
    def test_ranked(self):
        for seed in range(60):
            model, objectives, values = drawn(seed)
            for rank, best in ((model.minimize, min), (model.maximize, max)):
                rank(objectives)
                for result in (
                    model.solve(),
                    model.solve(time_limit=100, threads=2),
                    tn.Solver(model).solve(),
                ):
                    self.assertEqual(result.objective, best(values, default=None), seed)
                    self.assertEqual(result.status, "optimal" if values else "unsatisfiable")

    def test_a_list_of_one_gives_a_tuple(self):
        model = tn.Model()
        model.minimize([model.int_var(2, 5)])
        self.assertEqual(model.solve().objective, (2,))

    def test_a_stage_without_a_proof_leaves_time_for_the_next(self):
        draw, model = random.Random(1), tn.Model()
        bits, easy = model.bool_array(90), model.int_var(0, 1000)
        rows = [[draw.randrange(100) for _ in bits] for _ in range(10)]
        model.minimize([tn.sum(abs(bits @ row - sum(row) // 2) for row in rows), -easy])
        result = model.solve(absolute_gap=500)
        self.assertEqual(result.status, "satisfiable")
        self.assertLessEqual(result.objective[1], -500)

    def test_pareto(self):
        for seed in range(60):
            model, objectives, values = drawn(seed)
            beaten = {a for a in values for b in values if a != b and min(np.subtract(a, b)) >= 0}
            front = model.pareto(objectives)
            points = list(front)
            self.assertEqual([each.objective for each in points], sorted(values - beaten), seed)
            self.assertTrue(all(tuple(each[objectives]) == each.objective for each in points))
            self.assertTrue(front.complete)

    def test_soft_constraints(self):
        def rules(x):
            return [x[0] > x[1], x[1] > x[2], x[2] > x[0], x[0] + x[1] == 4, x[2] == 2]

        for seed in range(30):
            draw, model = random.Random(seed), tn.Model()
            x = model.int_array(3, 0, 2)
            weights = [draw.randint(1, 9) for _ in range(6)]
            for k, rule in enumerate([*rules(x), tn.all_different(x)]):
                model.add_soft(rule, weights[k], str(k))

            def broken(values):
                return [k for k, ok in enumerate([*rules(values), len({*values}) == 3]) if not ok]

            least = min(sum(weights[k] for k in broken(v)) for v in product(range(3), repeat=3))
            for result in (model.solve(), tn.Solver(model).solve()):
                self.assertEqual(result.objective, least)
                self.assertEqual([int(rule.name) for rule in result.broken], broken(result[x]))

    def test_a_penalty_counts_once(self):
        model = tn.Model()
        x = model.int_var(0, 9)
        model.add_soft(x <= 3, 2)
        placed = model.add_soft(x <= 7, 50)
        model.maximize(x - placed)
        result = model.solve()
        self.assertEqual((result[x], result.objective), (7, 5))
        self.assertRaises(ValueError, model.add_soft, x == 1, -1)

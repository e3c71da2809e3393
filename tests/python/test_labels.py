"""Named values, and the labels of pandas."""

import random
import unittest

import pandas as pd
import tauten as tn


class NamedValues(unittest.TestCase):
    def setUp(self):
        self.model = tn.Model()
        self.engine = self.model.enum_var(["petrol", "<b>electric"], "engine")
        self.seats = self.model.enum_array(2, ["cloth", "leather", "petrol"], "seat")

    def test_they_go_in_and_come_out(self):
        self.model.add(tn.in_table([self.engine, self.seats[0]], [("<b>electric", "leather")]))
        self.model.add([tn.count(self.seats, "cloth") == 0, tn.all_different(self.seats)])
        result = self.model.solve(report=True)
        self.assertEqual(
            (result["engine"], *result[self.seats]), ("<b>electric", "leather", "petrol")
        )
        self.assertIn("leather", str(result))
        self.assertIn("leather", result.report.html)
        self.assertNotIn("<b>electric", result.report.html)
        self.assertEqual(list(self.model.propagate()[self.seats[1]]), ["petrol"])
        self.assertIn("engine = <b>electric", str(self.model.why(self.engine == "<b>electric")))

    def test_explanations_have_them(self):
        self.model.add([tn.is_in(self.seats[0], ["cloth", "petrol"]), self.seats[1] == "cloth"])
        self.model.add(tn.count(self.seats, "leather") >= 1)
        self.assertEqual(
            [rule.text for rule in self.model.explain().constraints],
            [
                "seat[0] in {cloth, petrol}",
                "seat[1] = cloth",
                "count(seat[0], seat[1], leather) >= 1",
            ],
        )

    def test_two_lists_are_compared_by_name(self):
        self.model.add(self.engine == self.seats[0])
        self.assertEqual({each[self.seats[0]] for each in self.model.solutions()}, {"petrol"})
        self.assertRaises(ValueError, lambda: self.engine < self.seats[0])

    def test_mistakes(self):
        self.assertRaisesRegex(ValueError, "diesel", lambda: self.engine == "diesel")
        self.assertRaises(ValueError, self.model.enum_var, ["a", "a"])
        self.assertRaises(TypeError, self.model.enum_var, "ab")

    def test_exact_propagation_follows_each_click(self):
        for seed in range(25):
            draw, model = random.Random(seed), tn.Model()
            options = list(model.enum_array(6, list("abc"), "option"))

            def clause(size, draw=draw, options=options):
                return tn.any_of(x != draw.choice("abc") for x in draw.sample(options, size))

            model.add([clause(2) for _ in range(14)])
            solver, made = tn.Solver(model), {}
            for _ in range(12):
                if made and draw.random() < 0.3:
                    made.pop(undone := draw.choice(list(made)))
                    solver.retract(undone)
                elif draw.random() < 0.2:
                    model.add(rule := clause(2))
                    solver.add(rule)
                else:
                    rule = ~clause(1) if draw.random() < 0.5 else clause(1)
                    made[solver.assume(rule)] = rule
                whole = model.copy()
                whole.add(list(made.values()))
                listed = [each[options] for each in whole.solutions()]
                left = solver.propagate("exact")
                self.assertEqual(bool(left), bool(listed))
                for k, x in enumerate(options):
                    self.assertEqual(set(left[x]), {values[k] for values in listed})


class Pandas(unittest.TestCase):
    def test_a_series_keeps_its_index_and_goes_by_labels(self):
        model = tn.Model()
        most = pd.Series({"rice": 4, "tea": 9, "salt": 2})
        buy = model.int_series(["tea", "salt", "rice"], 0, most, "buy")
        model += buy <= pd.Series({"salt": 1, "rice": 7, "tea": 8})
        model.maximize((most * buy).sum())
        result = model.solve()
        self.assertEqual(list(result[buy].items()), [("tea", 8), ("salt", 1), ("rice", 4)])
        self.assertEqual((result.objective, result["buy[salt]"]), (90, 1))
        self.assertTrue(model.solve(hint=[(buy, result[buy])])[buy].equals(result[buy]))
        self.assertRaises(ValueError, lambda: buy <= most.iloc[:2])
        self.assertRaises(ValueError, model.bool_series, ["a", "a"])

    def test_groups_and_frames(self):
        model = tn.Model()
        pairs = pd.MultiIndex.from_product([["p", "q"], [1, 2, 3]], names=["who", "day"])
        works = model.bool_series(pairs, "works")
        model += works.groupby("day").sum() == 1
        model += works.unstack().sum(axis=1) == pd.Series({"q": 2, "p": 1})
        model += works["p", 2]
        table = model.solve()[works.unstack()]
        self.assertEqual(table.to_dict("index"), {"p": {1: 0, 2: 1, 3: 0}, "q": {1: 1, 2: 0, 3: 1}})

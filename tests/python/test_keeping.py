"""Models are printed, copied, pickled and saved."""

import copy
import json
import multiprocessing
import pickle
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

import tauten as tn
from test_nesting import Ascending, constraints

STORED = Path(__file__).resolve().parent / "version1"


def workshop():
    """tests/python/version1 has this model, and a result of it."""
    model = tn.Model()
    x = model.int_array((2, 2), 0, 3, "x")
    colour = model.enum_var(["red", "grün"], "colour")
    cut, paint = model.interval(2, name="cut", deadline=9), model.interval(3, name="paint")
    routes = model.routes([[0, 2, 4], [2, 0, 3], [5, 3, 0]], name="van")
    model.add(tn.no_overlap([cut, paint], setup=[[0, 1], [4, 0]]), "one worker")
    model.add(tn.all_different(x), "all differ")
    model.add(x[0, 0] > 1, when=colour == "grün")
    model.add_soft(colour == "grün", 5, "green is nicer")
    model.add_soft(x[1, 1] > 3, 2, "too much")
    model.minimize([tn.maximum(cut.end, paint.end), routes.distance, x[0, 0]])
    return model, {"x": x, "colour": colour, "cut": cut, "routes": routes, "sum": x.sum() + 1}


class Keeping(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(TemporaryDirectory()))

    def check_workshop(self, result):
        self.assertEqual((result.objective, result["colour"]), ((6, 9, 4), "grün"))
        self.assertEqual([rule.name for rule in result.broken], ["too much"])

    def check_parts(self, result, parts):
        self.check_workshop(result)
        self.assertEqual((result[parts["cut"]], result[parts["routes"]]), ((0, 2), [[2, 1]]))
        self.assertEqual((result[parts["x"]][0, 0], result[parts["sum"]]), (2, 7))

    def test_printing(self):
        model, parts = workshop()
        x = parts["x"]
        self.assertEqual(str(2 * x[0, 0] + x[0, 1] <= 3), "2 * x[0][0] + x[0][1] <= 3")
        self.assertEqual(str(parts["colour"] != "red"), "colour != red")
        self.assertRegex(repr(tn.all_different(x[0])), r"x\[0\]\[0\], x\[0\]\[1\]")
        for word in ("one worker", "grün", "minim"):
            self.assertIn(word, str(model))
        self.assertIn("colour = grün", str(model.solve()))

    def test_pickles_and_copies(self):
        model, parts = workshop()
        for again in (copy.deepcopy, lambda given: pickle.loads(pickle.dumps(given))):
            other, own = again((model, parts))
            for result in (other.solve(), again(model.solve())):
                self.check_parts(result, parts)
                self.check_parts(result, own)
            other.add(own["x"][0, 0] == 3)
            self.assertEqual(other.solve().objective, (6, 9, 5))
        self.check_workshop(model.solve())
        self.assertRaises(TypeError, pickle.dumps, tn.Solver(model))

    def test_other_processes(self):
        model, parts = workshop()
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            self.check_parts(pool.apply(tn.Model.solve, [model]), parts)

    def test_what_version_1_stored_opens(self):
        self.check_workshop(tn.load(STORED / "workshop.json").solve())
        model, parts, result = pickle.loads((STORED / "workshop.pickle").read_bytes())
        self.check_parts(result, parts)
        self.check_parts(model.solve(), parts)

    def test_each_constraint_is_saved(self):
        model = tn.Model()
        x = model.int_array(4, 0, 3, "x")
        for name, constraint in constraints(x).items():
            own = model.copy()
            own.add(constraint, name)
            own.save(path := self.folder / "model.json")
            text = path.read_text()
            path.write_text(json.dumps(json.loads(text), sort_keys=True, indent=1))
            loaded = tn.load(path)
            self.assertEqual(loaded.count_solutions(), own.count_solutions(), name)
            loaded.save(again := self.folder / "again.json")
            self.assertEqual(again.read_text(), text)
            if "circuit" not in name:
                own.save(path := self.folder / "model.xml")
                self.assertEqual(tn.load(path).count_solutions(), own.count_solutions(), name)

    def test_origins_are_saved(self):
        model, parts = workshop()
        model.add(parts["x"][0, 0] == parts["x"][0, 1], "two agree")
        model.save(self.folder / "model.json")
        found = tn.load(self.folder / "model.json").explain().constraints
        self.assertEqual(found, model.explain().constraints)
        self.assertEqual(
            [(rule.name, rule.file) for rule in found],
            [("all differ", __file__), ("two agree", __file__)],
        )

    def test_a_custom_propagator_is_refused_and_nothing_is_lost(self):
        model = tn.Model()
        model.add(tn.custom(model.int_array(2, 0, 3), Ascending()), "my rule")
        (path := self.folder / "model.json").write_text("precious")
        self.assertRaisesRegex(tn.UnsupportedError, "custom propagator.*my rule", model.save, path)
        self.assertRaisesRegex(tn.UnsupportedError, "custom propagator", pickle.dumps, model)
        self.assertEqual([each.read_text() for each in self.folder.iterdir()], ["precious"])

    def test_damage_gets_its_line_and_cause(self):
        text = (STORED / "workshop.json").read_text()
        for old, new, cause in (
            ('"version": 1', '"version": 2', "version 2"),
            ('"all_different"', '"all_strange"', "expected one of"),
            ('"all_different", "terms": ["v0"', '"all_different", "terms": ["v999"', "v999 is not"),
            ('"all_different", "terms"', '"all_different", "turns"', "'terms' is missing"),
            ('"weight": 5', '"weight": 5.5', "weight: expected an integer"),
            ('"weight": 5', '"weight": 5, "wait": 1', "'wait' is unknown"),
            ('"kinds": 2', '"kinds": 3', "lists"),
        ):
            line = text[: text.index(old)].count("\n") + 1
            (path := self.folder / "damaged.json").write_text(text.replace(old, new))
            self.assertRaisesRegex(tn.InputError, rf"damaged.json:{line}: .*{cause}", tn.load, path)
        for size in range(60, len(text) - 2, 97):
            path.write_text(text[:size])
            self.assertRaisesRegex(tn.InputError, r"damaged.json:\d+: ", tn.load, path)

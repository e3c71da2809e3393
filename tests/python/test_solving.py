"""Searching from Python: threads, interrupts, propagators of one's own, and reports."""

import os
import random
import signal
import threading
import unittest
from itertools import combinations, islice
from pathlib import Path
from tempfile import TemporaryDirectory

import tauten as tn
from tauten import networks

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def endless():
    """A market split problem. It has solutions at once, and no search finds the best."""
    numbers = random.Random(1)
    model = tn.Model()
    x, gap = model.bool_array(90), model.int_var(0, 9999, "gap")
    for _ in range(10):
        weights = [numbers.randrange(100) for _ in x]
        model.add(abs(tn.sum(x * weights) - sum(weights) // 2) <= gap)
    model.minimize(gap)
    return model


class Differ(tn.Propagator):
    """Gives no reasons."""

    def propagate(self, scope):
        for one, other in (scope, scope[::-1]):
            if one.fixed:
                other.remove(one.min)


class ReasonedDiffer(tn.Propagator):
    def propagate(self, scope):
        for one, other in (scope, scope[::-1]):
            if one.fixed:
                other.remove(one.min, reason=[one.equal(one.min)])


class CheckedDiffer(tn.Propagator):
    def holds(self, values):
        return values[0] != values[1]


def queens(size, differ):
    model = tn.Model()
    rows = model.int_array(size, range(size))
    for i, j in combinations(range(size), 2):
        model.add(tn.custom([rows[i], rows[j] + k * (j - i)], differ) for k in (-1, 0, 1))
    return model


class Propagators(unittest.TestCase):
    def test_they_work_with_learning(self):
        for differ in (Differ(), ReasonedDiffer(), CheckedDiffer()):
            self.assertEqual(len(list(queens(6, differ).solutions())), 4)
            self.assertTrue(queens(3, differ).explain().minimal)

    def test_what_they_raise_comes_out(self):
        class Faulty(tn.Propagator):
            def propagate(self, scope):
                self.kept = scope[0]
                raise KeyError("planted")

        faulty = Faulty()
        self.assertRaisesRegex(KeyError, "planted", queens(4, faulty).solve)
        self.assertRaisesRegex(ValueError, "one call only", lambda: faulty.kept.min)
        self.assertRaises(TypeError, tn.custom, [], tn.Propagator())


class Threads(unittest.TestCase):
    def knapsack(self):
        numbers = random.Random(2)
        model = tn.Model()
        x = model.bool_array(24)
        for _ in range(3):
            model.add(tn.sum(x * [numbers.randrange(100) for _ in x]) <= 600)
        model.maximize(tn.sum(x * [numbers.randrange(100) for _ in x]))
        return model

    def test_they_reach_the_optimum_and_can_repeat_their_run(self):
        def story(problem):
            seen = []
            result = problem.solve(
                threads=3, deterministic=True, on_solution=lambda s: seen.append(s.objective)
            )
            return result.status, seen

        model = self.knapsack()
        status, seen = story(model)
        self.assertEqual((status, seen[-1]), ("optimal", model.solve().objective))
        self.assertEqual(story(model), (status, seen))
        self.assertEqual(story(tn.Solver(model)), (status, seen))
        self.assertRaises(ValueError, model.solve, threads=-1)
        self.assertEqual(model.solve(threads=0).objective, seen[-1])

    def test_what_a_callback_raises_comes_out(self):
        def refuse_off_the_main_thread(_):
            if threading.current_thread() is not threading.main_thread():
                raise KeyError("elsewhere")

        with self.assertRaisesRegex(KeyError, "elsewhere"):
            endless().solve(threads=8, on_solution=refuse_off_the_main_thread, time_limit=120)

    def test_a_propagator_of_ones_own_gets_one_thread(self):
        self.assertEqual(queens(6, Differ()).solve(threads=4).status, "satisfiable")


class Stopping(unittest.TestCase):
    def test_the_time_limit_keeps_the_best(self):
        seen = []
        result = endless().solve(time_limit=0.5, on_solution=lambda s: seen.append(s.objective))
        self.assertIn(result.status, ("satisfiable", "unknown"))
        self.assertEqual(seen[-1:], [result.objective] * bool(result))

    def test_other_threads_run_and_ctrl_c_is_honoured(self):
        # A process that was started in the background begins with the signal ignored.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, before)
        model = endless()
        hard = model.copy()
        hard.add(hard.variable("gap") == 0)
        solver = tn.Solver(model)
        calls = [model.solve, solver.solve, hard.explain, lambda: next(hard.solutions())]
        for call in [*calls, lambda: hard.propagate("exact"), lambda: model.solve(threads=2)]:
            # Each call would never end, so the timer can only fire if the GIL is free.
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
            self.assertRaises(KeyboardInterrupt, call)
        with solver.assuming(solver.variable("gap") >= 9000):
            self.assertEqual(solver.solve().objective, 9000)

    def test_a_model_cannot_change_while_it_is_solved(self):
        model = endless()
        with self.assertRaisesRegex(RuntimeError, "in use"):
            model.solve(on_solution=lambda _: model.bool_var())
        model.bool_var()

    def test_solutions_are_lazy_and_can_be_projected(self):
        model = tn.Model()
        x = model.int_array(30, 0, 9)
        model.add(x[0] < x[1])
        listing = model.solutions()
        self.assertEqual(len({tuple(each[x]) for each in islice(listing, 100)}), 100)
        self.assertFalse(listing.complete)
        listing = model.solutions(x[0])
        self.assertEqual(sorted(each[x[0]] for each in listing), list(range(9)))
        self.assertTrue(listing.complete)


class LivingOn(unittest.TestCase):
    def test_assume_retract_and_add(self):
        model = tn.Model()
        x = model.int_array(3, 1, 3, "x")
        model.add(tn.all_different(x))
        solver = tn.Solver(model)
        first = solver.assume(x[0] == 1)
        self.assertEqual(list(solver.domain(x[1])), [2, 3])
        with solver.assuming(x[2] != 2, x[1] + x[2] <= 4) as (_, small):
            self.assertFalse(solver.solve())
            self.assertLessEqual({first, small}, set(solver.conflicting()))
            origins = solver.explain().constraints
            self.assertEqual([origin.assumption for origin in origins], [False, True, True])
            self.assertEqual({origin.file for origin in origins}, {__file__})
        solver.retract(first)
        self.assertRaises(ValueError, solver.retract, first)
        y = solver.int_var(0, 99)
        solver.add(y == x[0] * x[1])
        solver.maximize(y)
        self.assertEqual([solver.solve().objective for _ in range(2)], [6, 6])
        self.assertEqual((len(list(solver.solutions())), model.solve().objective), (6, None))


class Reports(unittest.TestCase):
    def test_they_never_replace_a_file_that_was_loaded(self):
        folder = Path(self.enterContext(TemporaryDirectory()))
        report = tn.Model().solve(report=True).report
        for name, load in (("chain.xml", tn.load), ("meeting.csv", networks.load)):
            text = (EXAMPLES / name).read_bytes()
            (folder / name).write_bytes(text)
            (folder / f"to-{name}").symlink_to(name)
            load(folder / name)
            for path in (folder / name, folder / f"to-{name}"):
                self.assertRaisesRegex(ValueError, "would replace the input", report.save, path)
            self.assertEqual((folder / name).read_bytes(), text)
        (folder / "old.html").write_text("old")
        report.save(folder / "old.html")
        self.assertEqual((folder / "old.html").read_text("utf-8"), report.html)

    def test_they_show_inline_and_save(self):
        model = tn.Model()
        x = model.int_var(0, 3, "<b>")
        model.add(x > 1)
        self.assertIsNone(model.solve().report)
        for result in (
            model.solve(report=True),
            model.propagate(report=True),
            model.why(x != 0, report=True),
        ):
            self.assertRegex(
                result.report._repr_html_(), '^<iframe [^<>]*srcdoc="[^<>"]*"></iframe>$'
            )
            self.assertIn('"\\u003cb>"', result.report.html)
        folder = Path(self.enterContext(TemporaryDirectory()))
        result.report.save(folder / "a.html")
        self.assertEqual(
            [path.read_text("utf-8") for path in folder.iterdir()], [result.report.html]
        )

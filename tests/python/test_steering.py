"""Hints, search orders, the log, and stopping a search."""

import contextlib
import io
import os
import random
import signal
import unittest

import pandas as pd
import tauten as tn
from matplotlib.figure import Figure


def queens(size):
    model = tn.Model()
    rows = model.int_array(size, 0, size - 1, "q")
    for slope in (0, 1, -1):
        model.add(tn.all_different([rows[i] + slope * i for i in range(size)]))
    return model, rows


def market_split():
    """Solutions come at once, and no proof ever does."""
    draw, model = random.Random(1), tn.Model()
    bits = model.bool_array(90, "x")
    rows = [[draw.randrange(100) for _ in bits] for _ in range(10)]
    model.minimize(tn.sum(abs(bits @ row - sum(row) // 2) for row in rows))
    return model


def knapsack():
    draw, model = random.Random(2), tn.Model()
    taken = model.bool_array(14, "taken")
    model.add(taken @ [draw.randint(5, 40) for _ in taken] <= 150)
    model.maximize(taken @ [draw.randint(5, 40) for _ in taken])
    return model, taken


class Hints(unittest.TestCase):
    def test_a_feasible_hint_is_the_first_solution(self):
        model, rows = queens(6)
        for each in model.solutions():
            wanted = list(each[rows])
            by_name = {f"q[{k}]": value for k, value in enumerate(wanted)}
            for hint in (each, by_name, [(rows, wanted)], {rows[0]: wanted[0]}):
                for asked in (model, tn.Solver(model)):
                    self.assertEqual(list(asked.solve(hint=hint)[rows]), wanted)
                self.assertEqual(list(model.solve(hint=hint, threads=2)[rows]), wanted)

    def test_a_poor_hint_comes_first_and_is_improved(self):
        model, taken = knapsack()
        for asked in (model, tn.Solver(model)):
            seen = []
            result = asked.solve(hint=[(taken, 0)], on_solution=seen.append)
            self.assertEqual(seen[0].objective, 0)
            self.assertEqual(
                (result.status, result.objective), ("optimal", model.solve().objective)
            )

    def test_no_hint_changes_an_answer(self):
        draw = random.Random(3)
        model, taken = knapsack()
        best = model.solve().objective
        crowded, rows = queens(3)
        for _ in range(20):
            hint = {x: draw.randint(-1, 2) for x in taken if draw.random() < 0.8}
            self.assertEqual(model.solve(hint=hint).objective, best)
            self.assertEqual(
                crowded.solve(hint={rows[0]: draw.randrange(3)}).status, "unsatisfiable"
            )
        roomy, rows = queens(6)
        self.assertEqual(roomy.solve(hint={rows[0]: 1}, all_solutions=True).solutions, 4)

    def test_an_infeasible_hint_is_repaired(self):
        model = tn.Model()
        x = model.int_array(30, 0, 1000, "x")
        model.add(tn.all_different(x))
        wanted = [7 * k + 100 for k in range(29)] + [100]
        self.assertEqual(sum(model.solve(hint=[(x, wanted)])[x] != wanted), 1)

    def test_the_result_of_another_model_goes_by_names(self):
        earlier, rows = queens(6)
        earlier.add(rows[0] == 3)
        model, own = queens(6)
        model.bool_var("new")
        self.assertEqual(list(model.solve(hint=earlier.solve())[own]), [3, 0, 4, 1, 5, 2])

    def test_tasks_and_named_values(self):
        model = tn.Model()
        cut, paint = model.interval(3), model.interval((1, 5), optional=True)
        colour = model.enum_var(["red", "green", "blue"])
        model.add(tn.no_overlap([cut, paint]))
        result = model.solve(hint={cut: 40, paint: (10, 14), colour: "green"})
        self.assertEqual(result[[cut, paint, colour]], [(40, 43), (10, 14), "green"])

    def test_wrong_hints_are_refused(self):
        model, rows = queens(4)
        for hint in (3, [1, 2], {rows[0] + 1: 2}, {rows[0]: 1.5}):
            self.assertRaises(TypeError, model.solve, hint=hint)
        for hint in ({"nobody": 1}, [(rows, [1, 2])], {queens(4)[1][0]: 1}):
            self.assertRaises(ValueError, model.solve, hint=hint)

    def test_a_solver_tries_its_last_solution(self):
        model, rows = queens(30)
        solver = tn.Solver(model)
        first = solver.solve(seed=5)[rows]
        solver.add(rows[0] + rows[1] <= first[0] + first[1])
        self.assertEqual(list(solver.solve(time_limit=0)[rows]), list(first))

    def test_a_search_order_is_followed(self):
        model, rows = queens(6)
        model.search_order(rows[::-1], value="max")
        self.assertEqual(list(model.solve()[rows]), [1, 3, 5, 0, 2, 4])
        self.assertRaisesRegex(ValueError, "first_fail", model.search_order, rows, "best")


class Watching(unittest.TestCase):
    def test_the_log_has_each_solution(self):
        lines = []
        result = knapsack()[0].solve(log=lines.append)
        found = [line for line in lines if line.startswith("solution ")]
        self.assertEqual(len(found), result.solutions)
        self.assertRegex(found[-1], rf"at [\d.]+ s, best {result.objective}\b.*, by \w")
        self.assertTrue(any(line.startswith("presolve") for line in lines), lines)
        self.assertRegex(lines[-1], r"^optimal after .* gap 0.00%")

    def test_only_a_terminal_gets_the_live_line(self):
        class Terminal(io.StringIO):
            def isatty(self):
                return True

        for stream in (io.StringIO(), Terminal()):
            with contextlib.redirect_stdout(stream):
                market_split().solve(log=True, time_limit=1.5 if stream.isatty() else 0.3)
            self.assertIn(" after ", stream.getvalue())
            self.assertEqual("\r" in stream.getvalue(), stream.isatty())

    def test_the_history_is_a_table_and_a_plot(self):
        result = knapsack()[0].solve()
        table = pd.DataFrame(result.history)
        self.assertTrue(table["seconds"].is_monotonic_increasing)
        self.assertTrue(table["objective"].dropna().is_monotonic_increasing)
        self.assertEqual(result.history[-1][1:4], (result.objective, result.objective, 0))
        lines = result.history.plot(Figure().subplots()).get_lines()
        self.assertEqual([line.get_ydata()[-1] for line in lines], [result.objective] * 2)

    def test_a_callback_stops(self):
        for asked in (market_split(), tn.Solver(market_split())):
            result = asked.solve(on_solution=lambda solution: solution.stop())
            self.assertEqual(result.status, "satisfiable")
            self.assertLessEqual(result.solution.seconds, result.seconds)
            self.assertRaises(ValueError, result.solution.stop)

    def test_an_absolute_gap_stops(self):
        result = market_split().solve(absolute_gap=400)
        self.assertEqual(result.status, "satisfiable")
        self.assertLessEqual(result.objective - result.bound, 400)

    def test_an_interrupt_carries_the_best_result(self):
        # A program that a shell starts in the background ignores the signal.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, before)
        seen = []

        def interrupt(solution):
            seen.append(solution.objective)
            if len(seen) == 1:
                os.kill(os.getpid(), signal.SIGINT)

        with self.assertRaises(KeyboardInterrupt) as caught:
            market_split().solve(on_solution=interrupt)
        self.assertLessEqual(caught.exception.result.objective, min(seen))

"""tauten.cpsat.CpSolver must behave as CP-SAT's solver does, so most tests run on both."""

import contextlib
import io
import random
import subprocess
import sys
import threading
import unittest
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from ortools.sat.python import cp_model
from tauten import cpsat


def knapsack():
    model = cp_model.CpModel()
    take = model.new_bool_var_series("take", pd.Index(list("abcd")))
    model.add(take.dot([3, 4, 5, 6]) <= 10)
    model.maximize(take.dot([4, 5, 7, 9]) + 100)
    return model, take


def market_split():
    """No solver closes it, and solutions come at once."""
    draw, model = random.Random(1), cp_model.CpModel()
    bits = [model.new_bool_var("") for _ in range(90)]
    gap = model.new_int_var(0, 9999, "gap")
    for _ in range(10):
        weights = [draw.randrange(100) for _ in bits]
        miss = cp_model.LinearExpr.weighted_sum(bits, weights) - sum(weights) // 2
        model.add(miss <= gap)
        model.add(-miss <= gap)
    model.minimize(gap + 10_000)
    return model


def pair():
    model = cp_model.CpModel()
    x, y = model.new_int_var(0, 3, "x"), model.new_int_var(0, 3, "y")
    model.add(x + y == 3)
    return model, x, y


class Recorder(cp_model.CpSolverSolutionCallback):
    def __init__(self, read, most=None):
        super().__init__()
        self.read, self.most, self.seen = read, most, []

    def on_solution_callback(self):
        self.seen.append(self.read(self))
        if len(self.seen) == self.most:
            self.stop_search()


class Common:
    def solver(self, **parameters):
        solver = self.Solver()
        for name, value in ({"num_workers": 1} | parameters).items():
            setattr(solver.parameters, name, value)
        return solver

    def test_values_of_expressions_and_series(self):
        (model, take), solver = knapsack(), self.solver(num_workers=0)
        self.assertRaisesRegex(RuntimeError, "not been called", solver.value, take["a"])
        self.assertEqual(solver.status_name(solver.solve(model)), "OPTIMAL")
        self.assertEqual((solver.objective_value, solver.best_objective_bound), (114, 114))
        self.assertEqual(solver.values(take).to_dict(), {"a": 0, "b": 1, "c": 0, "d": 1})
        self.assertEqual(solver.value(2 * take["b"] + 5), 7)
        self.assertEqual(solver.float_value(0.5 * take["d"]), 0.5)
        self.assertIs(solver.boolean_value(~take["a"]), True)
        self.assertIn("status: OPTIMAL", solver.response_stats())

    def test_statuses(self):
        (model, x, _), solver = pair(), self.solver()
        self.assertEqual(solver.solve(model), cp_model.OPTIMAL)
        model.add(x > 3)
        self.assertEqual(solver.solve(model), cp_model.INFEASIBLE)
        model.add_modulo_equality(x, x, x)
        self.assertEqual(solver.solve(model), cp_model.MODEL_INVALID)
        self.assertIn("modulo", solver.solution_info())
        self.assertEqual(self.solver(max_time_in_seconds=0).solve(market_split()), cp_model.UNKNOWN)
        self.assertEqual(self.solver(max_time_in_seconds=-1).solve(model), cp_model.MODEL_INVALID)
        self.assertEqual(solver.solve(cp_model.CpModel()), cp_model.OPTIMAL)

    def test_a_floating_point_objective(self):
        (model, x, y), solver = pair(), self.solver()
        model.maximize(0.25 * x - 1.5 * y + 0.1)
        self.assertEqual(solver.solve(model), cp_model.OPTIMAL)
        self.assertAlmostEqual(solver.objective_value, 0.85)

    def test_enumeration_follows_a_fixed_search(self):
        model, x, _ = pair()
        model.add_decision_strategy([x], cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)
        solver = self.solver(enumerate_all_solutions=True, search_branching=cp_model.FIXED_SEARCH)
        self.assertEqual(
            solver.solve(model, seen := Recorder(lambda s: s.value(x))), cp_model.OPTIMAL
        )
        self.assertEqual(seen.seen, [3, 2, 1, 0])
        self.assertEqual(solver.solve(model, seen := Recorder(id, 2)), cp_model.FEASIBLE)
        self.assertEqual(len(seen.seen), 2)

    def test_callbacks_see_better_solutions_and_bounds(self):
        (model, take), solver, bounds = knapsack(), self.solver(), []
        solver.best_bound_callback = bounds.append
        worth = take.dot([4, 5, 7, 9]) + 100
        seen = Recorder(lambda s: (s.objective_value, s.value(worth), s.best_objective_bound))
        solver.solve(model, seen)
        self.assertEqual(seen.seen[-1][0], 114)
        self.assertTrue(all(own == value <= 114 <= bound for own, value, bound in seen.seen))
        self.assertTrue(bounds and bounds == sorted(bounds, reverse=True))

    def test_a_search_ends_at_a_gap_or_at_the_first_solution(self):
        for parameters, status in (
            ({"relative_gap_limit": 0.1}, cp_model.OPTIMAL),
            ({"absolute_gap_limit": 500}, cp_model.OPTIMAL),
            ({"stop_after_first_solution": True}, cp_model.FEASIBLE),
        ):
            self.assertEqual(self.solver(**parameters).solve(market_split()), status)

    def test_another_thread_stops_the_search(self):
        solver = self.solver()
        seen = Recorder(lambda _: threading.Thread(target=solver.stop_search).start())
        self.assertEqual(solver.solve(market_split(), seen), cp_model.FEASIBLE)

    def test_a_core_of_assumptions(self):
        (model, x, y), solver = pair(), self.solver()
        a, b, c = (model.new_bool_var(name) for name in "abc")
        model.add(x >= 2).only_enforce_if(a)
        model.add(x <= 2).only_enforce_if(b)
        model.add(y >= 2).only_enforce_if(~c)
        model.add_assumptions([a, b, ~c])
        self.assertEqual(solver.solve(model), cp_model.INFEASIBLE)
        self.assertEqual(
            {*solver.sufficient_assumptions_for_infeasibility()}, {a.index, (~c).index}
        )

    def test_hinted_values_can_be_fixed(self):
        model, take = knapsack()
        model.add_hint(take["d"], False)
        solver = self.solver(fix_variables_to_their_hinted_value=True)
        self.assertEqual((solver.solve(model), solver.objective_value), (cp_model.OPTIMAL, 112))
        self.assertEqual(len(model.proto.constraints), 1)

    def test_additional_solutions(self):
        model, x, _ = pair()
        model.add(x >= 2)
        solver = self.solver(
            enumerate_all_solutions=True, fill_additional_solutions_in_response=True
        )
        solver.solve(model)
        response = solver.response_proto
        self.assertEqual({tuple(s.values) for s in response.additional_solutions}, {(2, 1), (3, 0)})

    def test_the_log(self):
        solver = self.solver(log_search_progress=True, log_to_stdout=False, log_to_response=True)
        lines = []
        solver.log_callback = lines.append
        solver.solve(knapsack()[0])
        for log in ("\n".join(lines), solver.solve_log):
            self.assertRegex(log, "(?s)num_workers: 1.*status: OPTIMAL")


class Theirs(Common, unittest.TestCase):
    Solver = cp_model.CpSolver


class Ours(Common, unittest.TestCase):
    Solver = cpsat.CpSolver

    def test_it_warns_once_of_what_it_ignores(self):
        solver = self.solver(linearization_level=2, random_seed=3)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            for _ in range(2):
                solver.solve(pair()[0])
        [warning] = caught
        self.assertTrue(str(warning.message).endswith(": linearization_level"))
        self.assertEqual(warning.filename, __file__)

    def test_tightened_domains_keep_all_solutions(self):
        (model, x, _), solver = pair(), self.solver(fill_tightened_domains_in_response=True)
        model.add(x >= 2)
        solver.solve(model)
        tightened = solver.response_proto.tightened_variables
        self.assertEqual({v.name: [*v.domain] for v in tightened}, {"x": [2, 3], "y": [0, 1]})

    def test_a_callback_can_go_from_solver_to_solver(self):
        model, x, _ = pair()
        seen = Recorder(lambda s: s.value(x))
        for value, solver in enumerate([cpsat.CpSolver(), cp_model.CpSolver(), cpsat.CpSolver()]):
            model.clear_objective()
            model.minimize(distance := model.new_int_var(0, 9, ""))
            model.add_abs_equality(distance, x - value)
            solver.solve(model, seen)
            self.assertEqual(seen.seen[-1], value)

    def test_what_a_callback_raises_ends_the_search(self):
        self.assertRaises(
            ZeroDivisionError, self.solver().solve, market_split(), Recorder(lambda _: 1 / 0)
        )

    def test_ctrl_c_returns_the_best_solution(self):
        def interrupt(_):
            raise KeyboardInterrupt

        self.assertEqual(
            self.solver().solve(market_split(), Recorder(interrupt)), cp_model.FEASIBLE
        )

    def test_the_log_goes_to_standard_output(self):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            self.solver(log_search_progress=True, log_prefix="> ").solve(knapsack()[0])
        self.assertRegex(printed.getvalue(), r"(?m)^> .*best 114")

    def test_explain_speaks_in_the_names_of_the_model(self):
        model, x, y = pair()
        model.add(x != 1).with_name("not one")
        model.add(x >= y + 4).with_name("far apart")
        for found in (cpsat.explain(model), self.solver().explain(model)):
            [origin] = found.constraints
            self.assertEqual((origin.index, origin.name, origin.file), (2, "far apart", ""))
            self.assertEqual(origin.text, "x - y >= 4")

    def test_wrong_arguments(self):
        self.assertRaisesRegex(TypeError, "a CpModel", self.solver().solve, "model.pb")
        self.assertRaisesRegex(TypeError, "a CpSolverSol", self.solver().solve, pair()[0], print)

    def test_a_patch_reaches_solvers_that_others_make_and_then_goes(self):
        def first_line():
            solver = cp_model.CpSolver()
            solver.parameters.log_search_progress = solver.parameters.log_to_response = True
            solver.parameters.log_to_stdout = False
            solver.solve(pair()[0])
            return solver.solve_log.strip().split()[0]

        with cpsat.patch():
            self.assertEqual(first_line(), "tauten")
        self.assertEqual(first_line(), "Starting")

    def test_a_program_runs_unchanged(self):
        program = (
            "import sys; from ortools.sat.python.cp_model import *; s = CpSolver(); "
            "s.solve(CpModel()); print(__name__, sys.argv[1:], s.solution_info())"
        )
        with TemporaryDirectory() as folder:
            Path(folder, "plan.py").write_text(program)
            for target in (["plan.py"], ["-m", "plan"]):
                command = [sys.executable, "-B", "-m", "tauten.cpsat", *target, "-x"]
                printed = subprocess.check_output(command, cwd=folder, text=True, timeout=120)
                self.assertEqual(printed, "__main__ ['-x'] tauten\n")

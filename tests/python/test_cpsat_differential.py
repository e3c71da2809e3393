"""Random CP-SAT models must have the solutions and the optimum that CP-SAT finds.

CP-SAT 9.15 loses solutions in some corners: of an enforced modulo, of absent intervals, and of
routes that visit nothing. Each that it does not list must be accepted when it is offered alone.
"""

import math
import os
import unittest
import warnings

from cpsat_models import RandomModel
from ortools.sat.python import cp_model
from tauten import cpsat

ROUNDS = math.ceil(600 * float(os.environ.get("TAUTEN_ROUNDS_FACTOR", "1")))


class Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self):
        super().__init__()
        self.found = []

    def on_solution_callback(self):
        self.found.append(tuple(self.response_proto.solution))


def parsed(text):
    model = cp_model.CpModel()
    assert model.proto.parse_text_format(text), text
    return model


def solutions(solver, model):
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.num_workers = 1
    status = solver.solve(model, collector := Collector())
    assert status == (cp_model.OPTIMAL if collector.found else cp_model.INFEASIBLE), status
    return collector.found


def accepts(model, values):
    fixed = model.clone()
    for variable, value in zip(fixed.proto.variables, values, strict=True):
        variable.domain.clear()
        variable.domain.extend([value, value])
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.cp_model_presolve = False
    return solver.solve(fixed) == cp_model.OPTIMAL


def cost(model, values):
    """Returns what is minimised, or None if the objective's domain rules the values out."""
    if model.proto.has_floating_point_objective():
        goal = model.proto.floating_point_objective
        total = sum(w * values[k] for k, w in zip(goal.vars, goal.coeffs, strict=True))
        return -total if goal.maximize else total, total + goal.offset
    goal = model.proto.objective
    total = sum(w * values[k] for k, w in zip(goal.vars, goal.coeffs, strict=True))
    ends = list(goal.domain)
    if ends and not any(a <= total <= b for a, b in zip(ends[::2], ends[1::2], strict=True)):
        return None
    return total, (goal.scaling_factor or 1) * (total + goal.offset)


class Differential(unittest.TestCase):
    def compare(self, seed):
        """Says whether the model was valid."""
        drawn = RandomModel(seed)
        model = parsed(drawn.text())
        if model.validate():
            return False
        ours = solutions(cpsat.CpSolver(), model)
        self.assertEqual(len(ours), len(set(ours)), drawn.text())
        theirs = set(solutions(cp_model.CpSolver(), model))
        theirs |= {values for values in set(ours) - theirs if accepts(model, values)}
        self.assertEqual(set(ours), theirs, drawn.text())
        self.assertEqual(cpsat.as_model(model).count_solutions(), len(ours), drawn.text())

        text = drawn.text(**drawn.objective())
        model, solver = parsed(text), cpsat.CpSolver()
        solver.parameters.num_workers = 1
        best = min(filter(None, (cost(model, values) for values in ours)), default=None)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*the weights are rounded")
            status = solver.solve(model)
        self.assertEqual(status, cp_model.OPTIMAL if best else cp_model.INFEASIBLE, text)
        if best:
            self.assertIn(tuple(solver.response_proto.solution), ours, text)
            self.assertAlmostEqual(solver.objective_value, best[1], msg=text)
        return True

    def test_whole_sets_of_solutions(self):
        self.assertGreater(sum(map(self.compare, range(ROUNDS))), ROUNDS * 0.7)

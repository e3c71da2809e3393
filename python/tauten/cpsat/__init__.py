"""This module solves the models of OR-Tools' CP-SAT, and needs the package `ortools`.

`python -m tauten.cpsat PROGRAM.py` runs a whole program with tauten in place of CP-SAT.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

try:
    from ortools.sat.python import cp_model
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "tauten.cpsat needs OR-Tools: run pip install 'tauten[cpsat]'", name=error.name
    ) from error

if not hasattr(cp_model.cmh, "CpSolverResponse"):
    raise ImportError("tauten.cpsat needs OR-Tools 9.15 or later: run pip install -U ortools")

from tauten._arguments import TimeLimit
from tauten._model import Model
from tauten._results import Explanation
from tauten.cpsat._loading import loaded
from tauten.cpsat._solving import solve

__all__ = ["CpSolver", "as_model", "explain", "patch"]


def as_model(model: cp_model.CpModel) -> Model:
    """Returns the model as one of tauten's, to count its solutions, ask why, or write a report.

    Its variables have the same names. An unnamed one is `_v7` if its index is 7, and a name that
    is used again becomes `x#7`.
    """
    result = Model()
    result._workspace = loaded(model, with_origins=True)
    return result


def explain(
    model: cp_model.CpModel, *, time_limit: TimeLimit = None, report: bool = False
) -> Explanation:
    """Finds a minimal set of constraints that conflict, which needs no assumptions.

    The `index` of each is its position in the model, or that of an assumption after those.
    """
    return as_model(model).explain(time_limit=time_limit, report=report)


class CpSolver(cp_model.CpSolver):  # type: ignore[misc, unused-ignore]
    """A CpSolver is used as CP-SAT's is, but tauten does the solving."""

    def solve(
        self,
        model: cp_model.CpModel,
        solution_callback: cp_model.CpSolverSolutionCallback | None = None,
    ) -> Any:
        """Solves the model as `parameters` say, and returns one of CP-SAT's statuses."""
        return solve(self, model, solution_callback)

    def explain(self, model: cp_model.CpModel, *, report: bool = False) -> Explanation:
        """Finds a minimal set of constraints that conflict, within the solver's time limit."""
        return explain(model, time_limit=self.parameters.max_time_in_seconds, report=report)


@contextmanager
def patch() -> Iterator[None]:
    """Makes every `cp_model.CpSolver` solve with tauten within a `with` block, on all threads.

    This serves libraries that make their own solver, such as PyJobShop.
    """
    original = cp_model.CpSolver.solve
    cp_model.CpSolver.solve = solve  # type: ignore[method-assign, assignment, unused-ignore]
    try:
        yield
    finally:
        cp_model.CpSolver.solve = original  # type: ignore[method-assign, unused-ignore]

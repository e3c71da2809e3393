from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, NoReturn, overload

from tauten import _core
from tauten._arguments import text, wrong_type
from tauten._constraints import as_constraint
from tauten._containers import leaves
from tauten._core import Constraint, Expr
from tauten._model import Model, Problem, Requirement, caller, constraint_name
from tauten._results import Propagation, PropagationStatus, read_domains


@dataclass(frozen=True)
class Assumption:
    """An Assumption is the handle that `Solver.assume` returns and `Solver.retract` takes."""

    number: int  # from 0, in the order of making; an explanation gives it as the index
    _owner: _core.Workspace = field(repr=False)


class Solver(Problem):
    """A Solver answers one question after another about a copy of a model, and keeps learning.

    Add to it as to a model. It is for one thread at a time.
    """

    def __init__(self, model: Model | None = None) -> None:
        original = Model() if model is None else model
        if not isinstance(original, Model):
            raise wrong_type("model", "a Model", original)
        super().__init__(original._workspace.solver(), original._unnamed, original._has_series)

    def assume(self, constraint: Constraint | Expr | bool, name: str = "") -> Assumption:
        """Adds a constraint that holds until it is retracted."""
        given = constraint if isinstance(constraint, Expr) else as_constraint(constraint)
        name = constraint_name(name, "assuming takes several constraints")
        return Assumption(self._workspace.assume(given, name, *caller()), self._workspace)

    def retract(self, assumption: Assumption) -> None:
        """Withdraws an assumption that is in force."""
        if not isinstance(assumption, Assumption):
            raise wrong_type("assumption", "what assume returned", assumption)
        if assumption._owner is not self._workspace:
            raise ValueError("the assumption is another solver's")
        self._workspace.retract(assumption.number)

    @contextmanager
    def assuming(self, *constraints: Requirement) -> Iterator[list[Assumption]]:
        """Assumes the constraints for the length of a `with` block."""
        made: list[Assumption] = []
        try:
            for each in leaves(constraints, "constraints"):
                number = self._workspace.assume(as_constraint(each), "", *caller(3))
                made.append(Assumption(number, self._workspace))
            yield list(made)
        finally:
            for assumption in reversed(made):
                self.retract(assumption)

    @overload
    def propagate(self, algorithm: Literal["native"] = "native") -> PropagationStatus: ...
    @overload
    def propagate(self, algorithm: Literal["exact"]) -> Propagation: ...
    def propagate(self, algorithm: str = "native") -> PropagationStatus | Propagation:
        """Propagates to the fixpoint, with only the work that the latest changes cause.

        With `exact` it returns a Propagation that has just the values that are in some solution.
        """
        if text(algorithm, "algorithm") == "native":
            return self._workspace.refresh()
        if algorithm != "exact":
            raise ValueError(f"algorithm: expected native or exact, not {algorithm!r}")
        return Propagation(self._workspace.refresh_exactly(), self.variable, self._has_series)

    def domain(self, given: Any) -> Any:
        """Returns what propagation leaves of a variable or a name, or of an array, list or dict."""
        self.propagate()
        return read_domains(self._workspace.domain, self.variable, given, self._has_series)

    def conflicting(self) -> list[Assumption]:
        """Returns an unsatisfiable core of the assumptions, after a solve that was `unsatisfiable`.

        The core need not be minimal.
        """
        return [Assumption(number, self._workspace) for number in self._workspace.conflicting()]

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Solver cannot be pickled or copied; make one from the model")

    def _as_it_stands(self) -> _core.Workspace:
        return self._workspace.snapshot()

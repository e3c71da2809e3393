"""Lets a subclass of CP-SAT's solution callback read tauten's solutions.

Its base class is compiled, and only CP-SAT can give it a response. Attributes of the instance
therefore stand in for the methods that would read one.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from ortools.sat.python import cp_model_helper

_FIELDS = {
    "BestObjectiveBound": "best_objective_bound",
    "DeterministicTime": "deterministic_time",
    "NumBinaryPropagations": "num_binary_propagations",
    "NumBooleans": "num_booleans",
    "NumBranches": "num_branches",
    "NumConflicts": "num_conflicts",
    "NumIntegerPropagations": "num_integer_propagations",
    "ObjectiveValue": "objective_value",
    "UserTime": "user_time",
    "WallTime": "wall_time",
}


class SolutionRelay:
    def __init__(self, callback: Any, stop: Callable[[], None]) -> None:
        self._callback = callback
        self._response: Any = None
        helper = cp_model_helper.ResponseHelper
        self._methods: dict[str, Callable[..., Any]] = {
            "BooleanValue": lambda literal: helper.boolean_value(self._response, literal),
            "FloatValue": lambda expression: helper.float_value(self._response, expression),
            "HasResponse": lambda: self._response is not None,
            "OnSolutionCallback": self._hand_back,
            "Response": lambda: self._response,
            "SolutionBooleanValue": self._literal,
            "SolutionIntegerValue": lambda index: self._response.solution[index],
            "StopSearch": stop,
            "Value": lambda expression: helper.value(self._response, expression),
        }
        self._methods |= {name: partial(self._field, field) for name, field in _FIELDS.items()}
        vars(callback).update(self._methods)

    def __call__(self, response: Any) -> None:
        self._response = response
        type(self._callback).OnSolutionCallback(self._callback)

    def _field(self, name: str) -> Any:
        return getattr(self._response, name)

    def _literal(self, index: int) -> bool:
        values = self._response.solution
        return bool(values[index] != 0 if index >= 0 else values[~index] == 0)

    def _hand_back(self) -> None:
        """CP-SAT itself is calling, with a response of its own."""
        for name in self._methods:
            vars(self._callback).pop(name, None)
        self._callback.OnSolutionCallback()

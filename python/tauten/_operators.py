"""What the operators do on any operand but an int or an Expr, which the extension handles."""

import sys
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from tauten import _core
from tauten._arrays import Array
from tauten._containers import from_pandas, is_nested, unwrapped
from tauten._core import Constraint, Expr, Quantity
from tauten._operands import Sameness, compared_with, expression

_COMPARISONS = ("eq", "ne", "lt", "le", "gt", "ge")
_ARITHMETIC = ("add", "sub", "mul", "floordiv", "mod", "pow")
_LOGIC = ("and", "or", "xor")


def operate(left: Expr, name: str, right: Any) -> Any:
    method, operation = getattr(left, name), name.strip("_")
    if isinstance(right, Quantity) and operation in _COMPARISONS:
        return NotImplemented
    if name == "implies" and isinstance(right, Constraint):
        return _core.only_if(left, right)
    keeps_labels = operation in _ARITHMETIC or getattr(right, "_holds_expressions", False)
    if keeps_labels and name != "implies" and from_pandas(right) and is_nested(right):
        return NotImplemented  # pandas then does it, and keeps the labels
    if isinstance(cells := unwrapped(right), np.ndarray) and cells.ndim > 0:
        return Array.of([method(cell) for cell in cells.flat], cells.shape)
    return method(compared_with(left, right) if operation in _COMPARISONS else expression(right))


def _refusal(message: str) -> Callable[..., NoReturn]:
    def refuse(*_: object) -> NoReturn:
        raise TypeError(message)

    return refuse


def _no_truth(_: Expr) -> NoReturn:
    # pandas takes a TypeError in == to mean "not equal", and the model would get constants.
    caller = sys._getframe().f_back
    if caller is not None and caller.f_globals.get("__name__", "").startswith("pandas.core.ops"):
        raise ValueError(
            "pandas cannot compare or combine expressions: expected an Array, "
            "as in tauten.Array.of(frame) == 1"
        )
    raise TypeError(
        "an expression has no truth value until it is solved: add it to a model, or read it "
        "from a solution. Write &, | and ~ for and, or and not, and no chain like 0 <= x <= 5"
    )


def _identity(equal: bool) -> Callable[[Constraint, object], Any]:
    """Python's own comparison would turn `constraint == True` into a plain False."""

    def compare(self: Constraint, other: object) -> Any:
        if isinstance(other, int | np.integer | np.bool_ | Constraint):
            return Sameness(self, other, equal)
        return NotImplemented

    return compare


def _as_expression(name: str) -> Callable[..., Any]:
    def method(self: object, *others: object) -> Any:
        return getattr(expression(self), name)(*others)

    return method


def install_operators() -> None:
    """Gives the extension's types the operators that need not be fast."""
    no_truth = _refusal("a global constraint has no truth value: add it to a model")
    no_division = _refusal("there are only integers: write //, or see quotient")
    methods: dict[type, dict[str, Callable[..., Any]]] = {
        Expr: {"bool": _no_truth, "truediv": no_division, "rtruediv": no_division},
        Constraint: {"bool": no_truth, "eq": _identity(True), "ne": _identity(False)},
        Quantity: {"bool": _no_truth},
        Sameness: {},
    }
    binary = [side + name for name in (*_ARITHMETIC, *_LOGIC, "truediv") for side in ("", "r")]
    for kind in (Constraint, Quantity, Sameness):
        order = () if kind is Quantity else ("lt", "le", "gt", "ge")
        for name in (*binary, *order, "neg", "pos", "abs", "invert"):
            methods[kind][name] = _as_expression(f"__{name}__")
        kind.implies = _as_expression("implies")  # type: ignore[method-assign, union-attr]
    for owner, own in methods.items():
        for name, method in own.items():
            setattr(owner, f"__{name}__", method)

"""From what users pass to what the extension takes. `what` names the argument in a refusal."""

from collections.abc import Iterable
from typing import Any, SupportsIndex, TypeAlias

import numpy as np

from tauten import _core
from tauten._arguments import whole, wrong_type
from tauten._containers import check_labels, is_nested, labels, leaves, members, sequence
from tauten._core import Expr

Number: TypeAlias = Expr | _core.Quantity | _core.Constraint | SupportsIndex

# Lists, arrays, data frames and generators, nested to any depth.
Numbers: TypeAlias = Iterable[Any]


class Sameness:
    """This is what == gives on a global constraint. Lists need it to have a truth value."""

    def __init__(self, left: _core.Constraint, right: object, equal: bool) -> None:
        self._left, self._right, self._equal = left, right, equal

    def __bool__(self) -> bool:
        return (self._left is self._right) == self._equal

    def __repr__(self) -> str:
        return repr(self.expression())

    def expression(self) -> Expr:
        left, right = _core.reify(self._left), expression(self._right)
        return left == right if self._equal else left != right


def expression(operand: object, what: str = "") -> Expr:
    if isinstance(operand, Expr):
        return operand
    if isinstance(operand, _core.Quantity):
        return _core.value_of(operand)
    if isinstance(operand, _core.Constraint):
        return _core.reify(operand)
    if isinstance(operand, Sameness):
        return operand.expression()
    if isinstance(operand, np.ndarray) and operand.ndim == 0:
        return expression(operand.item(), what)
    return _core.constant(whole(operand, what, "an integer or an expression"))


def position_of(value: Any, owner: Expr) -> Any:
    """A string becomes its position, if the owner's values have names. All else stays."""
    if not isinstance(value, str) or not (names := owner._labels):
        return value
    if value not in names:
        raise ValueError(f"{owner} has no value {value!r}; expected one of {', '.join(names)}")
    return names.index(value)


def positions_of(values: Any, operands: list[Expr]) -> Any:
    """This does the same for one value or many, by the first operand that has named values."""
    owner = next((operand for operand in operands if operand._labels), None)
    if owner is None:
        return values
    if not is_nested(values):
        return position_of(values, owner)
    return [position_of(value, owner) for value in members(values, "values", "a list")]


def compared_with(owner: Expr, other: object) -> Expr:
    return expression(position_of(other, owner))


def expressions(items: Number | Numbers, what: str = "", *, ordered: bool = False) -> list[Expr]:
    return [expression(item, what) for item in leaves(items, what, ordered=ordered)]


def each(operand: Number | Numbers, what: str, length: int) -> list[Expr]:
    """One operand stands for a list of its copies."""
    return expressions(operand, what) * (1 if is_nested(operand) else length)


def variables(items: _core.Var | Numbers, what: str, *, ordered: bool = False) -> list[_core.Var]:
    found = list(leaves(items, what, ordered=ordered))
    for item in found:
        if not isinstance(item, _core.Var):
            raise wrong_type(what, "variables", item)
    return found


def integer(value: object, what: str = "", expected: str = "an integer") -> int:
    number = whole(value, what, expected)
    if abs(number) > _core.VALUE_LIMIT:
        raise ValueError(f"values must lie within plus or minus {_core.VALUE_LIMIT}")
    return number


def integers(items: Numbers, what: str) -> list[int]:
    return [integer(item, what, "integers") for item in leaves(items, what)]


def square_matrix(given: Any, what: str) -> list[list[int]]:
    """Its rows and columns stand for the same things. The extension checks its shape."""
    axes = labels(given)
    check_labels("its rows", axes[:1], f"the columns of {what}", axes[1:])
    rows = [sequence(row, what, "a matrix") for row in sequence(given, what, "a matrix")]
    for row in rows:
        # A matrix may have millions of cells, which are mostly plain integers already.
        if set(map(type, row)) != {int} or max(max(row), -min(row)) > _core.VALUE_LIMIT:
            if fraction := next((cell for cell in row if isinstance(cell, float)), None):
                raise wrong_type(what, "integers", fraction, "scale them, and round to integers")
            row[:] = [integer(cell, what, "integers") for cell in row]
    return rows

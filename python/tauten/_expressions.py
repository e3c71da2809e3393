"""Expressions that have no operator. Lists may be nested, or arrays of any shape."""

from collections.abc import Iterable
from functools import reduce
from typing import SupportsIndex

from tauten import _core
from tauten._core import Expr
from tauten._domain import as_domain
from tauten._operands import Number, Numbers, expression, expressions, positions_of


def sum(*operands: Number | Numbers) -> Expr:
    """Returns the sum of the operands. Python's own `sum` works too, and so does an array's."""
    return _core.sum(expressions(operands, "operands"))


def minimum(*operands: Number | Numbers) -> Expr:
    """Returns the least of the operands."""
    return _core.minimum(expressions(operands, "operands"))


def maximum(*operands: Number | Numbers) -> Expr:
    """Returns the greatest of the operands."""
    return _core.maximum(expressions(operands, "operands"))


def all_of(*operands: Number | Numbers) -> Expr:
    """Returns the conjunction of the operands, which is true if there are none."""
    return reduce(Expr.__and__, expressions(operands, "operands"), expression(1))


def any_of(*operands: Number | Numbers) -> Expr:
    """Returns the disjunction of the operands, which is false if there are none."""
    return reduce(Expr.__or__, expressions(operands, "operands"), expression(0))


def quotient(dividend: Number, divisor: Number) -> Expr:
    """Divides and rounds towards 0, where `//` rounds down. It propagates better than `//`."""
    return _core.quotient(expression(dividend, "dividend"), expression(divisor, "divisor"))


def remainder(dividend: Number, divisor: Number) -> Expr:
    """Returns the remainder with the sign of the dividend. It propagates better than `%`."""
    return _core.remainder(expression(dividend, "dividend"), expression(divisor, "divisor"))


def if_then_else(condition: Number, if_true: Number, if_false: Number) -> Expr:
    """Returns an expression that is `if_true` where the condition is not 0, and else `if_false`."""
    return _core.if_then_else(
        expression(condition, "condition"),
        expression(if_true, "if_true"),
        expression(if_false, "if_false"),
    )


def is_in(operand: Number, values: Iterable[SupportsIndex | str]) -> Expr:
    """Returns an expression that is true where the operand takes one of the values."""
    own = expression(operand, "operand")
    return _core.is_in(own, as_domain(positions_of(values, [own]), "values").ranges)

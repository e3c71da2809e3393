"""Series and DataFrames of expressions. Only a call that makes a Series imports this.

pandas computes with any objects, but turns each comparison of them into True or False.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from tauten._arrays import Array
from tauten._containers import is_nested


def aligned(given: Any, like: Any, what: str) -> Any:
    """Returns the cells in the order of the other's labels. A Series goes by a frame's columns."""
    if not isinstance(given, pd.Series | pd.DataFrame):
        return given
    for axis, (own, wanted) in enumerate(zip(given.axes, like.axes[-given.ndim :], strict=True)):
        if own.equals(wanted):
            continue
        if not own.is_unique or not wanted.isin(own).all():
            raise ValueError(f"{what}: expected one value for each label")
        given = given.reindex(wanted, axis=axis)
    return given.to_numpy(dtype=object)


def _cellwise(apply: Callable[..., Any]) -> Callable[..., Any]:
    def method(self: Any, *others: Any) -> Any:
        if any(getattr(other, "ndim", 0) > self.ndim for other in others):
            return NotImplemented
        if any(
            isinstance(other, pd.Series | pd.DataFrame) and other.shape != self.shape[-other.ndim :]
            for other in others
        ):
            raise ValueError("expected the same labels on both sides")
        operands = [aligned(other, self, "the other side") for other in others]
        operands = [
            np.asarray(each, dtype=object) if is_nested(each) else np.array([each], dtype=object)
            for each in operands
        ]
        cells = np.frompyfunc(apply, 1 + len(others), 1)(self.to_numpy(dtype=object), *operands)
        return self._constructor(cells, *self.axes)

    return method


def _reflected(name: str) -> Callable[..., Any]:
    """Python asks a subclass first only if it has a reflected method of its own."""

    def method(self: Any, other: Any) -> Any:
        return getattr(super(_Symbolic, self), name)(other)

    return method


class _Symbolic:
    _holds_expressions = True
    __hash__ = None  # type: ignore[assignment]

    __eq__ = _cellwise(operator.eq)
    __ne__ = _cellwise(operator.ne)
    __lt__ = _cellwise(operator.lt)
    __le__ = _cellwise(operator.le)
    __gt__ = _cellwise(operator.gt)
    __ge__ = _cellwise(operator.ge)
    __and__ = __rand__ = _cellwise(operator.and_)
    __or__ = __ror__ = _cellwise(operator.or_)
    __xor__ = __rxor__ = _cellwise(operator.xor)
    __invert__ = _cellwise(operator.invert)
    __radd__ = _reflected("__radd__")
    __rsub__ = _reflected("__rsub__")
    __rmul__ = _reflected("__rmul__")

    def _reduced(self: Any, name: str, axis: Any) -> Any:
        reduce = getattr(self.to_numpy(dtype=object).view(Array), name)
        if self.ndim == 1 or axis is None:
            return reduce()
        number = self._get_axis_number(axis)
        return Series(np.asarray(reduce(number)), self.axes[1 - number])

    def any(self, axis: Any = 0, **_: Any) -> Any:
        return self._reduced("any", axis)

    def all(self, axis: Any = 0, **_: Any) -> Any:
        return self._reduced("all", axis)


class Series(_Symbolic, pd.Series):  # type: ignore[misc]
    @property
    def _constructor(self) -> type:
        return Series

    @property
    def _constructor_expanddim(self) -> type:
        return DataFrame


class DataFrame(_Symbolic, pd.DataFrame):  # type: ignore[misc]
    @property
    def _constructor(self) -> type:
        return DataFrame

    @property
    def _constructor_sliced(self) -> type:
        return Series


def new_series(index: Any, name: str, bounds: tuple[Any, Any], make: Callable[..., Any]) -> Series:
    """`make(low, high, names)` adds the variables."""
    if isinstance(index, pd.Series | pd.DataFrame):
        index = index.index
    if not is_nested(index) or isinstance(index, set | frozenset):
        raise TypeError("index: expected an Index, or a list of labels")
    index = index if isinstance(index, pd.Index) else pd.Index(list(index))
    keys = [", ".join(map(str, key)) if isinstance(key, tuple) else str(key) for key in index]
    if len(set(keys)) != len(keys):
        raise ValueError("index: expected each label once")
    like = pd.Series(0, index)
    low, high = (
        aligned(bound, like, what) for bound, what in zip(bounds, ("low", "high"), strict=True)
    )
    cells = make(low, high, [f"{name}[{key}]" for key in keys])
    return Series(np.fromiter(cells, dtype=object, count=len(keys)), index, name=name)

from collections.abc import Callable, Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from tauten._constraints import element
from tauten._containers import sequence, unwrapped
from tauten._core import Expr, Quantity
from tauten._expressions import all_of, any_of

_get = np.ndarray.__getitem__


def _elementwise(compare: np.ufunc) -> Callable[["Array", object], Any]:
    def method(self: "Array", other: object) -> Any:
        # NumPy would otherwise ask each result for its truth value.
        return compare(self, np.asarray(unwrapped(other), dtype=object), dtype=object)

    return method


class Array(np.ndarray[Any, np.dtype[np.object_]]):
    """An Array is a NumPy array of variables or expressions.

    Comparing it gives an array of constraints. A variable may index it, as in `row[x]`.
    """

    @staticmethod
    def of(cells: Iterable[Any], shape: Sequence[int] | None = None) -> "Array":
        """Returns the cells in the given shape, or else in that of their lists or data frame."""
        if shape is None:
            return np.array(sequence(cells, "cells", "a list or an array"), dtype=object).view(
                Array
            )
        items = unwrapped(cells)
        flat = items.flat if isinstance(items, np.ndarray) else sequence(items, "cells", "a list")
        return np.fromiter(flat, dtype=object).reshape(shape).view(Array)

    def __getitem__(self, key: Any) -> Any:
        try:
            return _get(self, key)
        except IndexError:
            keys = key if isinstance(key, tuple) else (key,)
            if len(keys) > self.ndim or not any(isinstance(k, Expr | Quantity) for k in keys):
                raise
        return self._select(keys)

    def _select(self, keys: tuple[Any, ...]) -> Any:
        unknown = [isinstance(key, Expr | Quantity) for key in keys]
        indices = [key for key, is_unknown in zip(keys, unknown, strict=True) if is_unknown]
        if len(indices) > 2 or not all(
            isinstance(k, Expr | Quantity | slice | Integral) for k in keys
        ):
            raise IndexError("expected one or two expressions among integers and slices")
        # The axes that expressions index go last, and the other keys then apply to the rest.
        cells = np.moveaxis(np.asarray(self), np.flatnonzero(unknown), range(-len(indices), 0))
        cells = cells[
            tuple(key for key, is_unknown in zip(keys, unknown, strict=True) if not is_unknown)
        ]
        shape = cells.shape[: -len(indices)]
        chosen = [element(cells[place], *indices) for place in np.ndindex(shape)]
        return Array.of(chosen, shape) if shape else chosen[0]

    def _reduce(self, combine: Callable[[Any], Expr], axis: Any, keepdims: bool) -> Any:
        axes = np.arange(self.ndim) if axis is None else np.atleast_1d(axis)
        cells = np.moveaxis(np.asarray(self), axes, range(-len(axes), 0))
        shape = cells.shape[: self.ndim - len(axes)]
        result = Array.of([combine(cells[place]) for place in np.ndindex(shape)], shape)
        if keepdims:
            return np.expand_dims(result, tuple(axes))
        return result if shape else result.item()

    def any(self, axis: Any = None, out: None = None, keepdims: bool = False) -> Any:  # type: ignore[override]
        """Returns the disjunction of the cells, or an array of those along an axis."""
        return self._reduce(any_of, axis, keepdims)

    def all(self, axis: Any = None, out: None = None, keepdims: bool = False) -> Any:  # type: ignore[override]
        """Returns the conjunction of the cells, or an array of those along an axis."""
        return self._reduce(all_of, axis, keepdims)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return array.item() if array.ndim == 0 else array.view(Array)

    def __bool__(self) -> bool:
        raise TypeError("an array of expressions has no truth value; see its methods all and any")

    __eq__ = _elementwise(np.equal)
    __ne__ = _elementwise(np.not_equal)
    __lt__ = _elementwise(np.less)
    __le__ = _elementwise(np.less_equal)
    __gt__ = _elementwise(np.greater)
    __ge__ = _elementwise(np.greater_equal)

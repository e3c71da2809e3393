from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any, SupportsIndex

import numpy as np

from tauten._arguments import wrong_type
from tauten._containers import is_nested, members, sequence, unwrapped
from tauten._operands import integer


def _range(pair: object) -> tuple[int, int]:
    if type(pair) is tuple and len(pair) == 2:
        return integer(pair[0], "ranges"), integer(pair[1], "ranges")
    expected = "pairs of a least and a greatest value"
    if not is_nested(pair) or isinstance(pair, range):
        raise wrong_type("ranges", expected, pair, "Domain.of takes the values themselves")
    if len(ends := sequence(pair, "ranges", expected)) != 2:
        raise ValueError(f"ranges: expected {expected}, not {len(ends)} values")
    return _range(tuple(ends))


@dataclass(frozen=True)
class Domain:
    """A Domain is a set of integers, kept as sorted, merged ranges that include both their ends.

    It supports `len`, `in` and iteration. If the values have `names`, it shows and gives those.
    """

    ranges: tuple[tuple[int, int], ...] = ()
    names: tuple[str, ...] = ()  # of the values 0, 1 and so on

    def __post_init__(self) -> None:
        merged: list[tuple[int, int]] = []
        for low, high in sorted(map(_range, members(self.ranges, "ranges", "pairs"))):
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
            elif low <= high:
                merged.append((low, high))
        object.__setattr__(self, "ranges", tuple(merged))

    @staticmethod
    def of(values: Iterable[SupportsIndex]) -> "Domain":
        """Returns the set of these values.

        A `range` with a step of 1 costs the same at any length.
        """
        return as_domain(values, "values")

    @property
    def min(self) -> int:
        """This is the least value. An empty domain raises ValueError."""
        return self._ends()[0]

    @property
    def max(self) -> int:
        """This is the greatest value. An empty domain raises ValueError."""
        return self._ends()[1]

    def _ends(self) -> tuple[int, int]:
        if not self.ranges:
            raise ValueError("the domain is empty")
        return self.ranges[0][0], self.ranges[-1][1]

    def __len__(self) -> int:
        return sum(high - low + 1 for low, high in self.ranges)

    def __contains__(self, value: int | str) -> bool:
        if isinstance(value, str):
            return value in self.names and self.names.index(value) in self
        return any(low <= value <= high for low, high in self.ranges) and value == int(value)

    def __iter__(self) -> Iterator[Any]:
        values = chain.from_iterable(range(low, high + 1) for low, high in self.ranges)
        return map(self.names.__getitem__, values) if self.names else values

    def __repr__(self) -> str:
        parts = (f"{low}..{high}" if low < high else str(low) for low, high in self.ranges)
        return f"{{{', '.join(self if self.names else parts)}}}"


def as_domain(values: Iterable[SupportsIndex] | SupportsIndex, what: str) -> Domain:
    """One integer stands for the set of it alone."""
    if isinstance(values, Domain):
        return values
    if isinstance(values, range) and values.step == 1:
        return Domain(((values.start, values.stop - 1),))
    items = unwrapped(values)
    # A table with two columns may well be meant as ranges, so only one row or column is taken.
    if isinstance(items, np.ndarray) and items.size == max(items.shape, default=1):
        items = items.ravel()
    listed = members(items, what, "integers") if isinstance(items, Iterable) else [items]
    numbers = (integer(item, what, "integers") for item in listed)
    return Domain(tuple((number, number) for number in numbers))

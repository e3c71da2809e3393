"""The arguments that describe new variables."""

from collections.abc import Iterable, KeysView, Sequence
from typing import Any, SupportsIndex, TypeAlias

import numpy as np

from tauten._arguments import text, unsigned, whole, wrong_type
from tauten._containers import from_pandas, is_nested, labels, leaves, sequence, unwrapped
from tauten._domain import Domain, as_domain
from tauten._operands import integer

Shape: TypeAlias = SupportsIndex | Sequence[SupportsIndex]


def domain_of(low: SupportsIndex | Iterable[SupportsIndex], high: object) -> Domain:
    has_values = is_nested(low) or isinstance(low, bytes)
    if has_values and high is not None:
        raise wrong_type("high", "None after a list of values", high, "give a name as name=")
    if has_values:
        return as_domain(low, "values")
    if high is None:
        raise TypeError("give a least and a greatest value, or else the values")
    return Domain(((integer(low, "low"), integer(high, "high")),))


def sizes_of(shape: Shape) -> list[int]:
    expected = "a size, or a tuple of sizes"
    # These are the indices of an array, and not its sizes.
    if isinstance(shape, range | KeysView) or (from_pandas(shape) and len(labels(shape)) != 1):
        raise wrong_type("shape", expected, shape, "pass its len()")
    sizes = [whole(size, "shape", expected) for size in leaves(shape, "shape", ordered=True)]
    if not sizes or min(sizes) < 0:
        raise ValueError("a shape is one or more sizes, and none is negative")
    return [unsigned(size, "shape") for size in sizes]


def bounds_of(sizes: list[int], low: Any, high: Any) -> list[tuple[int, int]]:
    """Returns those of each cell. They are broadcast as in NumPy."""

    def spread(bound: Any, what: str) -> list[int]:
        given = sequence(bound, what, "integers") if is_nested(bound) else unwrapped(bound)
        cells = np.asarray(given, dtype=object)
        try:
            wide = np.broadcast_to(cells, sizes)
        except ValueError:
            cause = f"expected a shape that broadcasts to {tuple(sizes)}, not {cells.shape}"
            raise ValueError(f"{what}: {cause}") from None
        return [integer(cell, what, "integers") for cell in wide.flat]

    return list(zip(spread(low, "low"), spread(high, "high"), strict=True))


def names_of(values: Iterable[str]) -> list[str]:
    return [str(text(value, "values")) for value in sequence(values, "values", "a list of strings")]

"""Checks the keywords of a question against the table of options that C++ and the command share."""

from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

from tauten import _core
from tauten._arguments import (
    byte_count,
    encoded,
    flag,
    seconds,
    thread_count,
    unsigned,
    whole,
    wrong_type,
)

# These take None, which leaves them out.
_OPTIONAL = {"solution_limit", "level", "output", "checkpoint", "time_limit", "memory_limit"}


def _positive_seconds(given: object, name: str) -> float:
    if not isinstance(given, Real):
        raise wrong_type(name, "a number of seconds", given)
    if not 0 < float(given) <= 1e9:
        raise ValueError(f"{name}: expected more than 0 seconds, and at most 10^9")
    return float(given)


def _fraction(given: object, name: str) -> float:
    if not isinstance(given, Real) or isinstance(given, bool):
        raise wrong_type(name, "a fraction", given)
    if not 0 <= float(given) <= 1:
        raise ValueError(f"{name}: expected a fraction from 0 to 1, such as 0.01 for 1%")
    return float(given)


def _amount(given: object, name: str) -> float:
    if not isinstance(given, Real) or isinstance(given, bool):
        raise wrong_type(name, "a number", given)
    if not float(given) >= 0:
        raise ValueError(f"{name}: expected 0 or more")
    return float(given)


def _threads(given: object, name: str) -> int:
    return 0 if whole(given, name) == 0 else thread_count(given)


def _path(given: Any, name: str) -> bytes:
    if not (path := encoded(given, name)):
        raise ValueError(f"{name}: expected the path of a file, not an empty one")
    return path


# These are in the order of Option::Kind.
_READERS: tuple[Callable[[Any, str], object], ...] = (
    flag,
    unsigned,
    _threads,
    lambda given, _: seconds(given),
    _positive_seconds,
    lambda given, _: byte_count(given),
    _path,
    _fraction,
    _amount,
)


def checked_options(arguments: Mapping[str, object]) -> dict[str, object]:
    """Picks the options out of a function's arguments, and converts them for the extension."""
    return {
        name: _READERS[_core.OPTIONS[name][0]](value, name)
        for name, value in arguments.items()
        if name in _core.OPTIONS and not (value is None and name in _OPTIONAL)
    }

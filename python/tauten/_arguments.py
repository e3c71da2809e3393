"""Arguments that hold one value. Each is checked here, so that a refusal can name it."""

import math
import operator
import os
import reprlib
from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias, TypeVar

import numpy as np

from tauten import _core

AnyPath: TypeAlias = str | os.PathLike[str]
TimeLimit: TypeAlias = float | timedelta | None

_Callable = TypeVar("_Callable", bound=Callable[..., Any])
_UNSIGNED_MAX = 2**64 - 1
_OWN_TYPES: dict[type, str] = {
    _core.Var: "a variable",
    _core.Expr: "an expression",
    _core.Constraint: "a global constraint",
}


def described(given: object) -> str:
    if given is None:
        return "None"
    if isinstance(given, type):
        return f"the class {given.__name__}"
    if isinstance(given, np.ndarray):
        return f"an array of shape {given.shape}"
    if isinstance(given, str | bool | float):
        return f"the {type(given).__name__} {reprlib.repr(given)}"
    name = type(given).__name__
    return _OWN_TYPES.get(type(given)) or f"{'an' if name[0] in 'aeioAEIO' else 'a'} {name}"


def wrong_type(what: str, expected: str, given: object, advice: str = "") -> TypeError:
    """`what` names the argument, if it has a name."""
    message = f"{what}: " * bool(what) + f"expected {expected}, not {described(given)}"
    return TypeError(f"{message}; {advice}" if advice else message)


def whole(given: Any, what: str, expected: str = "an integer") -> int:
    try:
        return operator.index(given)
    except TypeError:
        if isinstance(given, np.bool_):
            return int(given)
        raise wrong_type(what, expected, given) from None


def unsigned(given: object, what: str) -> int:
    if not 0 <= (number := whole(given, what)) <= _UNSIGNED_MAX:
        raise ValueError(f"{what}: expected an integer from 0 to 2^64 - 1")
    return number


def flag(given: object, what: str) -> bool:
    if not (isinstance(given, int | np.integer | np.bool_) and given in (0, 1)):
        raise wrong_type(what, "True or False", given)
    return bool(given)


def text(given: object, what: str, advice: str = "") -> str:
    if not isinstance(given, str):
        raise wrong_type(what, "a string", given, advice)
    if not given.isascii() and given != given.encode(errors="ignore").decode():
        raise ValueError(f"{what}: expected valid Unicode, not {given!a}")
    return given


def function(given: _Callable, what: str) -> _Callable:
    if not callable(given):
        raise wrong_type(what, "a function", given)
    return given


def encoded(path: AnyPath, what: str = "path") -> bytes:
    if not isinstance(path, str | bytes | os.PathLike):
        raise wrong_type(what, "the path of a file", path)
    if b"\0" in (result := os.fsencode(path)):
        raise ValueError("a path holds a zero byte")
    return result


def encoded_if_any(path: AnyPath | None, what: str) -> bytes:
    return b"" if path is None else encoded(path, what)


def seconds(limit: object) -> float | None:
    if limit is None:
        return None
    if isinstance(limit, timedelta):
        return limit.total_seconds()
    if isinstance(limit, np.timedelta64):
        return float(limit / np.timedelta64(1, "s"))
    number = limit.item() if isinstance(limit, np.ndarray) and limit.ndim == 0 else limit
    if not isinstance(number, Real | Decimal):
        raise wrong_type("time_limit", "seconds, a timedelta or None", limit)
    return float(number)


def byte_count(limit: object) -> int:
    """Sizes are often written like 2e9."""
    if isinstance(limit, float) and not math.isnan(limit):
        limit = int(max(-1, min(limit, _UNSIGNED_MAX)))
    if (number := whole(limit, "memory_limit", "a number of bytes")) < 0:
        raise ValueError("memory_limit: expected 0 bytes or more")
    return min(number, _UNSIGNED_MAX)


def thread_count(threads: object) -> int:
    if not 1 <= (number := whole(threads, "threads")) <= 1024:
        raise ValueError("the work takes from 1 to 1024 threads")
    return number

"""One call of `solve`, with its hint, its log and its callback."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from tauten import _core
from tauten._arguments import flag, function, wrong_type
from tauten._containers import check_paired, is_nested, leaves, sequence
from tauten._operands import integer, position_of
from tauten._progress import PrintedLog
from tauten._results import Result, Solution, result_of
from tauten._tasks import IntervalVar, integer_pair

Hint: TypeAlias = Result | Solution | Mapping[Any, Any] | Iterable[tuple[Any, Any]] | None
Log: TypeAlias = bool | Callable[[str], object] | None

_EXPECTED = "a result, a dict of values, or pairs of variables and values"


def _task_values(task: IntervalVar, value: Any) -> list[tuple[Any, Any]]:
    """The value is None for a task that is absent, and else its start or its Period."""
    values = [(task.present, value is not None)]
    if is_nested(value):
        start, end = integer_pair(value, "hint", "a start and an end")
        return [*values, (task.start, start), (task.duration, end - start)]
    return values if value is None else [*values, (task.start, value)]


def _suggest(search: _core.Search, problem: _core.Workspace, key: Any, value: Any) -> None:
    if isinstance(key, IntervalVar):
        for part, number in _task_values(key, value):
            if isinstance(part, _core.Var):
                _suggest(search, problem, part, number)
    elif is_nested(key):
        check_paired(variables=key, values=value)
        keys = list(leaves(key, "hint", ordered=True))
        values = (
            list(leaves(value, "hint", ordered=True)) if is_nested(value) else [value] * len(keys)
        )
        if len(values) != len(keys):
            raise ValueError(f"hint: expected {len(keys)} values, not {len(values)}")
        for each in zip(keys, values, strict=True):
            _suggest(search, problem, *each)
    elif not isinstance(key, str | _core.Var):
        raise wrong_type("hint", "variables, their names or tasks as its keys", key)
    elif value is not None:
        variable = problem.variable(key) if isinstance(key, str) else key
        search.suggest(variable, integer(position_of(value, variable), "hint"))


def _start(search: _core.Search, problem: _core.Workspace, hint: Hint) -> None:
    if isinstance(hint, Result):
        hint = hint.solution
    if isinstance(hint, Solution):
        search.start_from(hint._values)
    elif hint is not None:
        pairs = hint.items() if isinstance(hint, Mapping) else sequence(hint, "hint", _EXPECTED)
        for pair in pairs:
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise wrong_type("hint", _EXPECTED, pair)
            _suggest(search, problem, *pair)


def solve(
    problem: _core.Workspace,
    options: dict[str, object],
    hint: Hint,
    log: Log,
    on_solution: Callable[[Solution], object] | None,
    has_series: bool,
) -> Result:
    search = _core.Search()
    _start(search, problem, hint)
    on_log = log if callable(log) else None
    printed = PrintedLog() if on_log is None and log is not None and flag(log, "log") else None

    def relay(values: _core.Solution) -> None:
        if on_solution is not None:
            on_solution(Solution(values, has_series, search.stop))

    if on_solution is not None:
        function(on_solution, "on_solution")
    try:
        search.run(
            problem,
            options,
            None if on_solution is None else relay,
            printed.line if printed else on_log,
            printed.progress if printed and printed.is_live else None,
        )
    except KeyboardInterrupt as interrupt:
        answer = search.answer()
        interrupt.result = answer and result_of(answer, has_series)  # type: ignore[attr-defined]
        raise
    finally:
        if printed:
            printed.clear()
    answer = search.answer()
    assert answer is not None
    return result_of(answer, has_series)

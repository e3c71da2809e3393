import html
import os
import secrets
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NoReturn, TypeAlias, overload

import numpy as np

from tauten import _core
from tauten._arguments import encoded, wrong_type
from tauten._circuits import as_arcs
from tauten._containers import from_pandas, is_nested, unwrapped
from tauten._domain import Domain
from tauten._inputs import refuse_input
from tauten._operands import Number, Numbers, expression
from tauten._progress import History, Progress
from tauten._routes import Routes
from tauten._tasks import IntervalVar, Period, all_tasks, one_task

SolveStatus: TypeAlias = Literal["satisfiable", "optimal", "unsatisfiable", "unknown"]
PropagationStatus: TypeAlias = Literal["fixpoint", "inconsistent", "unknown"]
StepKind: TypeAlias = Literal["inferred", "supposed", "concluded", "searched"]
Lookup: TypeAlias = Callable[[str], _core.Var]


def _mapped(read: Callable[[Any], Any], given: Any, has_series: bool) -> Any:
    """Keeps the shape of an array, a data frame, a dict or nested lists."""
    if not is_nested(given) and not isinstance(given, np.ndarray):
        return read(given)
    if isinstance(given, Mapping):
        return {key: _mapped(read, item, has_series) for key, item in given.items()}
    if isinstance(given, np.ndarray):
        values = [*map(read, given.flat)]
        kind = np.int64 if set(map(type, values)) <= {int} else object
        return np.fromiter(values, kind, given.size).reshape(given.shape)
    cells = unwrapped(given)
    is_series = from_pandas(given) and isinstance(given, sys.modules["pandas"].Series)
    # Programs from before there were calls for Series expect a list.
    if is_series and (has_series or getattr(given, "_holds_expressions", False)):
        return sys.modules["pandas"].Series(
            _mapped(read, cells, False), given.index, name=given.name
        )
    if not isinstance(cells, np.ndarray) or cells.ndim == 1:
        return [_mapped(read, item, has_series) for item in cells]
    table = _mapped(read, cells, False)
    if from_pandas(given):
        return sys.modules["pandas"].DataFrame(table, index=given.index, columns=given.columns)
    return table


def _bound(bounds: tuple[int | None, float | None], objective: object) -> int | float | None:
    whole, real = bounds
    return real if whole is None or float(whole) != real or isinstance(objective, float) else whole


class _Indexed:
    """Python would iterate it by asking for [0], [1] and so on, and each is a valid constant."""

    def __iter__(self) -> NoReturn:
        raise TypeError(
            f"a {type(self).__name__} cannot be iterated: index it by variables, as in result[x]. "
            "To go through all solutions, see Model.solutions"
        )

    def __contains__(self, _: object) -> NoReturn:
        self.__iter__()


@dataclass(frozen=True)
class Report:
    """A Report is one HTML page that needs no other file. A notebook shows it inline."""

    html: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the file whole or not at all. A file that was loaded is refused."""
        target = Path(os.fsdecode(encoded(path))).resolve()
        refuse_input(target)
        draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
        try:
            draft.write_text(self.html, encoding="utf-8")
            draft.replace(target)
        except OSError as error:
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        finally:
            draft.unlink(missing_ok=True)

    def _repr_html_(self) -> str:
        style = "width: 100%; height: 720px; border: 0"
        page = html.escape(self.html)
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'


class Solution(_Indexed):
    """A Solution has been checked against every constraint."""

    def __init__(
        self, values: _core.Solution, has_series: bool, stop: Callable[[], None] | None = None
    ) -> None:
        self._values = values
        self._has_series = has_series
        self._stop = stop

    def __reduce__(self) -> Any:
        return Solution, (self._values, self._has_series)

    def __repr__(self) -> str:
        return self._values.describe()

    @property
    def objective(self) -> Any:
        """This is the value of the objective, or None if the model has none.

        It is a tuple if the model was given a list of objectives, and a float only if a loaded file
        writes the objective with decimals.
        """
        values = self.objectives
        return values if self._values.is_ranked() else next(iter(values), None)

    @property
    def objectives(self) -> tuple[int | float, ...]:
        """This has the value of each objective, also of a loaded file that has several."""
        return tuple(self._values.objectives())

    @property
    def bound(self) -> int | float | None:
        """This is the bound that was proved on the first objective when it was found, if any."""
        return _bound(self._values.bounds(), self.objective)

    @property
    def seconds(self) -> float:
        """This is the time that the search took to find it."""
        return self._values.seconds()

    @property
    def broken(self) -> list["Origin"]:
        """These are the soft constraints that it breaks."""
        return [Origin(*origin) for origin in self._values.broken()]

    def stop(self) -> None:
        """Ends the search that has passed it to `on_solution`, which then returns its result."""
        if self._stop is None:
            raise ValueError("only a solution that on_solution gets can stop its search")
        self._stop()

    @overload
    def __getitem__(self, given: Number | str) -> Any: ...
    @overload
    def __getitem__(self, given: IntervalVar) -> Period | None: ...
    @overload
    def __getitem__(self, given: Routes) -> list[list[int]]: ...
    @overload
    def __getitem__(self, given: Numbers) -> Any: ...
    def __getitem__(self, given: Any) -> Any:
        """Returns the value of a variable, name or expression, or of an array, list or dict.

        A named value is a string. A task gives its Period, or None if it is absent.
        Routes give the stops of each vehicle.
        """
        return _mapped(self._value, given, self._has_series)

    def order(self, tasks: Numbers) -> list[Any]:
        """Returns the positions of the tasks that are present, by start; for a dict, their keys."""
        if not isinstance(tasks, Mapping):
            return _core.order_of(self._values, all_tasks(tasks, "tasks", ordered=True))
        keys, listed = list(tasks), [one_task(task, "tasks") for task in tasks.values()]
        return [keys[k] for k in _core.order_of(self._values, listed)]

    def tours(self, arcs: Numbers) -> list[list[int]]:
        """Returns the nodes of each tour of the arcs that are taken, from its least node on.

        The arcs are the `(tail, head, literal)` triples of `circuit` or `multiple_circuit`.
        """
        return _core.tours_of(self._values, as_arcs(arcs))

    def _value(self, item: object) -> Any:
        if isinstance(item, IntervalVar):
            period = _core.period_of(self._values, item._task)
            return None if period is None else Period(*period)
        if isinstance(item, Routes):
            return _core.stops_of(self._values, item._routes)
        own = self._values.variable(item) if isinstance(item, str) else expression(item)
        value = self._values.value(own)
        return names[value] if (names := own._labels) else value


@dataclass(frozen=True)
class Result(_Indexed):
    """A Result is the answer of `solve`.

    It is true if it has a solution, and is indexed like one.
    """

    status: SolveStatus
    solution: Solution | None = field(repr=False)
    objective: Any  # as in Solution, or None
    bound: int | float | None  # if known: no solution has a better first objective
    report: Report | None = field(repr=False)
    solutions: int = field(default=0, repr=False, compare=False)  # how many were found
    complete: bool = field(default=False, repr=False, compare=False)  # no other or better exists
    stats: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)  # as in --json
    gap: float | None = field(default=None, repr=False, compare=False)  # from objective to bound
    history: History = field(default_factory=History, repr=False, compare=False)

    def __str__(self) -> str:
        proved = "" if self.bound is None or self.complete else f", with a bound of {self.bound}"
        return self.status + proved + (f"\n{self.solution}" if self.solution else "")

    @property
    def seconds(self) -> float:
        """This is the time that the search took."""
        return float(self.stats["seconds"])

    @property
    def broken(self) -> list["Origin"]:
        """These are the soft constraints that the solution breaks."""
        return self._found().broken

    def __bool__(self) -> bool:
        return self.solution is not None

    def __getitem__(self, given: Any) -> Any:
        return self._found()[given]

    def order(self, tasks: Numbers) -> list[Any]:
        """Returns the positions of the tasks that are present, by start; for a dict, their keys."""
        return self._found().order(tasks)

    def tours(self, arcs: Numbers) -> list[list[int]]:
        """Returns the nodes of each tour of the arcs that are taken, from its least node on.

        The arcs are the `(tail, head, literal)` triples of `circuit` or `multiple_circuit`.
        """
        return self._found().tours(arcs)

    def _found(self) -> Solution:
        if self.solution is None:
            raise ValueError(f"there is no solution to read: the status is {self.status}")
        return self.solution


def result_of(answer: Any, has_series: bool) -> Result:
    status, values, bounds, page, found, complete, stats, gap, history = answer
    solution = None if values is None else Solution(values, has_series)
    objective = None if solution is None else solution.objective
    report = Report(page) if page else None
    steps = History(Progress(*each) for each in history)
    return Result(
        status,
        solution,
        objective,
        _bound(bounds, objective),
        report,
        found,
        complete,
        stats,
        gap,
        steps,
    )


class ParetoFront(Iterator[Result]):
    """This iterator finds each point of a Pareto front only when it is asked for.

    A point has the status `optimal`. If time runs out, the last result may be only `satisfiable`.
    """

    def __init__(self, front: _core.Front, has_series: bool) -> None:
        self._front = front
        self._has_series = has_series
        self._is_over = False

    def __next__(self) -> Result:
        if self._is_over:
            raise StopIteration
        result = result_of(self._front.next(), self._has_series)
        self._is_over = result.status != "optimal"
        if not result:
            raise StopIteration
        return result

    @property
    def complete(self) -> bool:
        """This says whether all points have been given. It stays false if time ran out."""
        return self._front.complete()


class Solutions(Iterator[Solution]):
    """This iterator finds each solution only when it is asked for."""

    def __init__(self, listing: _core.Listing, has_series: bool) -> None:
        self._listing = listing
        self._has_series = has_series

    def __next__(self) -> Solution:
        values = self._listing.next()
        if values is None:
            raise StopIteration
        return Solution(values, self._has_series)

    @property
    def complete(self) -> bool:
        """This says whether all solutions have been given. It stays false if time ran out."""
        return self._listing.complete()


class Propagation(_Indexed):
    """A Propagation holds what propagation left. It is true unless it is inconsistent.

    Its `status` is "fixpoint", "inconsistent" or "unknown". `skipped` counts the constraints that
    the algorithm could not use, and `report` is the page if one was asked for.
    """

    def __init__(self, closure: _core.Propagation, lookup: Lookup, has_series: bool) -> None:
        self._has_series = has_series
        self._closure = closure
        self._lookup = lookup
        self.status: PropagationStatus = closure.status()
        self.skipped = closure.skipped()  # how many constraints the algorithm could not use
        self.report = Report(page) if (page := closure.report()) else None

    def __bool__(self) -> bool:
        return self.status != "inconsistent"

    def __repr__(self) -> str:
        return f"Propagation(status={self.status!r}, skipped={self.skipped})"

    def __getitem__(self, given: Any) -> Any:
        """Returns the Domain of a variable or a name, or those of an array, list or dict."""
        return read_domains(self._closure.domain, self._lookup, given, self._has_series)

    def relations(self) -> dict[tuple[str, ...], list[tuple[int, ...]]]:
        """Returns, by scope, the tuples that a path algorithm, `relational` or `adaptive` left."""
        return {tuple(scope): [*map(tuple, rows)] for scope, rows in self._closure.relations()}

    def derived(self) -> list[tuple[dict[str, int], str, int]]:
        """Returns the new constraints of `cutting-planes` or of an elimination, such as `gauss`.

        Each is a sum, as coefficients by name, then "<=", ">=" or "=", then a bound. A clause is
        the sum of 1 for a variable and -1 for a negated one.
        """
        return [
            (dict(zip(scope, coefficients, strict=True)), relation, bound)
            for scope, coefficients, relation, bound in self._closure.derived()
        ]

    def order(self) -> list[str]:
        """Returns the names in the order of an elimination or of directional `relational`."""
        return self._closure.order()


def read_domains(
    read: Callable[[_core.Var], list[tuple[int, int]]], lookup: Lookup, given: Any, has_series: bool
) -> Any:
    def domain(item: object) -> Domain:
        if not isinstance(item, str | _core.Var):
            raise wrong_type("", "a variable or its name", item, "only a variable has a domain")
        variable = lookup(item) if isinstance(item, str) else item
        return Domain(tuple(read(variable)), tuple(variable._labels))

    return _mapped(domain, given, has_series)


@dataclass(frozen=True)
class Origin:
    """An Origin names a constraint as its author knows it. What is unknown is empty, or 0."""

    index: int  # in the order of the file and then of adding; or the assumption's number
    name: str
    file: str
    line: int
    text: str
    loop: dict[str, str]  # the loop variables around it, in a MiniZinc model
    assumption: bool


@dataclass(frozen=True)
class Step:
    """A Step derives one fact of an explanation from constraints and earlier steps."""

    kind: StepKind
    fact: str  # empty for a contradiction
    constraints: list[int]  # positions in the explanation's constraints
    premises: list[int]  # and in its steps
    depth: int  # how many suppositions are open


@dataclass(frozen=True)
class Explanation:
    """An Explanation is the answer of `explain`, `why` or `fix`. Printing it shows all of it."""

    status: SolveStatus  # for `why`: of the model together with the opposite of the fact
    constraints: list[Origin]
    minimal: bool  # false if time ran out first
    steps: list[Step]
    solution: Solution | None  # if satisfiable; for `fix`, of what is left
    text: str
    report: Report | None
    empty_domains: list[str] = field(default_factory=list)  # variables declared without a value

    def __str__(self) -> str:
        return self.text.rstrip("\n")

    __repr__ = __str__

import sys
import warnings
from collections.abc import Callable, Iterable
from copy import deepcopy
from decimal import Decimal
from typing import Any, Literal, SupportsIndex, TypeAlias

from tauten import _core
from tauten._arguments import (
    AnyPath,
    TimeLimit,
    byte_count,
    encoded,
    flag,
    text,
)
from tauten._arrays import Array
from tauten._compat import Self
from tauten._constraints import as_condition, as_constraint, only_if
from tauten._containers import check_paired, is_nested, leaves
from tauten._core import Constraint, Expr, Var
from tauten._domain import Domain
from tauten._inputs import noted
from tauten._operands import Number, Numbers, expression, expressions, integers, variables
from tauten._options import checked_options
from tauten._results import (
    Explanation,
    Origin,
    ParetoFront,
    Propagation,
    Report,
    Result,
    Solution,
    Solutions,
    Step,
    StepKind,
)
from tauten._routes import Routes, add_routes
from tauten._search import Hint, Log, solve
from tauten._tasks import Duration, IntervalVar, add_interval
from tauten._variables import Shape, bounds_of, domain_of, names_of, sizes_of

Requirement: TypeAlias = Number | Numbers
_SEVERAL = "put several constraints in a list, and a condition in when="
_STEP_KINDS: tuple[StepKind, ...] = ("inferred", "supposed", "concluded", "searched")


def caller(depth: int = 2) -> tuple[str, int]:
    """The file and line from which the calling function was called."""
    frame = sys._getframe(depth)
    file = frame.f_code.co_filename
    return file if file.isascii() else file.encode(errors="replace").decode(), frame.f_lineno or 0


def constraint_name(name: object, advice: str) -> str:
    return "" if name is None else text(name, "name", advice)


def _constraints(given: Any, when: Any) -> list[Constraint]:
    """All are converted before any is added, so that a mistake in one adds none."""
    constraints = [as_constraint(item) for item in leaves(given, "constraint")]
    if when is None:
        return constraints
    condition = as_condition(when, "when")
    return [only_if(condition, constraint) for constraint in constraints]


class Problem:
    """This base class has the methods that Model and Solver share."""

    def __init__(
        self, workspace: _core.Workspace, unnamed: int = 0, has_series: bool = False
    ) -> None:
        self._workspace = workspace
        self._unnamed = unnamed
        self._has_series = has_series

    def __str__(self) -> str:
        return self._as_it_stands().describe()

    def __repr__(self) -> str:
        return f"{type(self).__name__} with {self}"

    def _named(self, name: str | None) -> str:
        if name is None or not text(name, "name"):
            self._unnamed += 1
        return name or f"_{self._unnamed}"

    def _declare(self, sizes: list[int], domain: Domain, name: str | None) -> list[Var]:
        return self._workspace.add_array(sizes, domain.ranges, self._named(name))

    def int_var(
        self,
        low: SupportsIndex | Iterable[SupportsIndex],
        high: SupportsIndex | None = None,
        name: str | None = None,
    ) -> Var:
        """Adds a variable from `low` to `high`, both included. `low` alone may list its values."""
        return self._declare([], domain_of(low, high), name)[0]

    def bool_var(self, name: str | None = None) -> Var:
        """Adds a variable with the values 0 and 1."""
        return self.int_var(0, 1, name)

    def int_array(
        self,
        shape: Shape,
        low: SupportsIndex | Iterable[SupportsIndex],
        high: SupportsIndex | Numbers | None = None,
        name: str | None = None,
    ) -> Array:
        """Adds an array of variables as `int_var` makes them, with names like `name[1][2]`.

        The two bounds may be arrays, which are broadcast to the shape.
        """
        sizes = sizes_of(shape)
        if high is None or isinstance(high, str) or not (is_nested(low) or is_nested(high)):
            return Array.of(self._declare(sizes, domain_of(low, high), name), sizes)
        bounds = bounds_of(sizes, low, high)
        return Array.of(self._workspace.add_bounded(sizes, bounds, self._named(name)), sizes)

    def bool_array(self, shape: Shape, name: str | None = None) -> Array:
        """Adds an array of variables with the values 0 and 1."""
        return self.int_array(shape, 0, 1, name)

    def enum_var(self, values: Iterable[str], name: str | None = None) -> Var:
        """Adds a variable whose values are these strings. As a number, it is their position."""
        return self._workspace.add_enums([], names_of(values), self._named(name))[0]

    def enum_array(self, shape: Shape, values: Iterable[str], name: str | None = None) -> Array:
        """Adds an array of variables as `enum_var` makes them."""
        sizes = sizes_of(shape)
        return Array.of(
            self._workspace.add_enums(sizes, names_of(values), self._named(name)), sizes
        )

    def int_series(
        self,
        index: Numbers,
        low: SupportsIndex | Numbers,
        high: SupportsIndex | Numbers,
        name: str | None = None,
    ) -> Any:
        """Adds a pandas Series of variables, with names like `name[label]`.

        A bound may be a Series with the same labels. Comparing the Series gives one of constraints.
        """
        from tauten._pandas import new_series

        def make(least: Any, most: Any, names: list[str]) -> list[Var]:
            pairs = zip(bounds_of([len(names)], least, most), names, strict=True)
            return [self._workspace.add_array([], [bounds], own)[0] for bounds, own in pairs]

        series = new_series(index, self._named(name), (low, high), make)
        self._has_series = True
        return series

    def bool_series(self, index: Numbers, name: str | None = None) -> Any:
        """Adds a pandas Series of variables with the values 0 and 1."""
        return self.int_series(index, 0, 1, name)

    def interval(
        self,
        duration: Duration,
        optional: bool | Expr = False,
        name: str | None = None,
        *,
        earliest: SupportsIndex = 0,
        deadline: SupportsIndex | None = None,
    ) -> IntervalVar:
        """Adds a task. Its duration is an integer, an expression or a pair `(least, most)`.

        With `optional=True` the solver chooses whether it is present; with an expression, it is
        present exactly where that is true. It starts at `earliest` or later, and ends by the
        `deadline`. Without a deadline, it starts at most 2^42 after `earliest`.
        """
        window = (earliest, deadline)
        return add_interval(
            self._workspace, duration, optional, self._named(name), window, caller()
        )

    def routes(
        self,
        distances: Numbers,
        vehicles: SupportsIndex = 1,
        depot: SupportsIndex = 0,
        *,
        demands: SupportsIndex | Numbers | None = None,
        capacity: SupportsIndex | Numbers | None = None,
        travel_times: Numbers | None = None,
        service_times: SupportsIndex | Numbers | None = None,
        windows: Numbers | None = None,
        optional: bool | Numbers = False,
        coordinates: Numbers | None = None,
        name: str | None = None,
    ) -> Routes:
        """Adds routes that leave the depot, visit each other place once between them, and return.

        `distances[i][j]` is from place i to place j. It sets no objective, so minimise the
        `distance` of what it returns. Lists have an entry for each place, the depot included, and
        one number stands for that at each stop. The `demands` on a route add up to at most the
        `capacity`, which may be a list by vehicle. Travel takes as long as the distance, unless
        `travel_times` is given. Service starts within the window `(earliest, latest)` of a place,
        where None is no limit; the depot's window holds for leaving and for coming back. The stops
        that may be skipped are `optional`: True for all, their numbers, or a Boolean for each
        place. A report draws the routes if it has `coordinates`.
        """
        return add_routes(self._workspace, locals(), self._named(name), caller())

    def variable(self, name: str) -> Var:
        """Returns the variable that has this name, such as `x[2][0]`."""
        return self._workspace.variable(text(name, "name"))

    def variable_names(self) -> list[str]:
        """Returns the names in the order of declaration, with each cell of an array on its own."""
        return self._workspace.variable_names()

    def add(
        self, constraint: Requirement, name: str = "", *, when: Number | Numbers | None = None
    ) -> None:
        """Adds a constraint, or each of a list or array. With `when`, it need hold only there.

        A list of conditions must all hold. Explanations show the name, and the file and line of
        this call.
        """
        if type(name) is not str or name:
            name = constraint_name(name, _SEVERAL)
        if when is None and isinstance(constraint, Expr):
            file, line = caller()
            self._workspace.add(constraint, name, file, line)
        else:
            self._add_each(constraint, name, when, caller())

    def __iadd__(self, constraint: Requirement) -> Self:
        self._add_each(constraint, "", None, caller())
        return self

    def _add_each(self, given: Any, name: str, when: Any, place: tuple[str, int]) -> None:
        for constraint in _constraints(given, when):
            self._workspace.add(constraint, name, *place)

    def add_soft(
        self,
        constraint: Requirement,
        weight: SupportsIndex | Numbers = 1,
        name: str = "",
        *,
        when: Number | Numbers | None = None,
    ) -> Expr:
        """Adds a constraint that may be broken, or each of a list, and returns the penalty.

        That is the total weight of those that are broken. A penalty that you use in no objective
        and no constraint is added to the last objective, or is minimised if there is none.
        """
        name, place = constraint_name(name, _SEVERAL), caller()
        check_paired(constraint=constraint, weight=weight)
        constraints = _constraints(constraint, when)
        weights = integers(leaves(weight, "weight"), "weight")
        weights *= 1 if is_nested(weight) else len(constraints)
        if len(weights) != len(constraints) or min(weights, default=0) < 0:
            raise ValueError(
                "weight: expected one for all constraints or one for each, and none negative"
            )
        pairs = zip(constraints, weights, strict=True)
        return _core.sum([self._workspace.add_soft(*pair, name, *place) for pair in pairs])

    def minimize(self, objective: Number | list[Number] | tuple[Number, ...]) -> None:
        """Makes the expression the objective to minimise, in place of any earlier objective.

        A list is minimised in lexicographic order, the most important first.
        """
        self._set_objective(objective, minimizing=True)

    def maximize(self, objective: Number | list[Number] | tuple[Number, ...]) -> None:
        """Makes the expression or the list the objective to maximise, as `minimize` does."""
        self._set_objective(objective, minimizing=False)

    def _set_objective(self, objective: Any, minimizing: bool) -> None:
        ranked = isinstance(objective, list | tuple)
        parts = [expression(part, "objective") for part in (objective if ranked else [objective])]
        self._workspace.set_objective(parts, minimizing, ranked)

    def solve(
        self,
        *,
        time_limit: TimeLimit = None,
        on_solution: Callable[[Solution], object] | None = None,
        seed: int = 0,
        report: bool = False,
        threads: int = 1,
        deterministic: bool = False,
        free_search: bool = False,
        learning: bool = True,
        all_solutions: bool = False,
        solution_limit: int | None = None,
        memory_limit: int | None = None,
        checkpoint: AnyPath | None = None,
        checkpoint_seconds: float = 60,
        resume: bool = False,
        gap: float = 0,
        absolute_gap: float = 0,
        hint: Hint = None,
        log: Log = False,
    ) -> Result:
        """Finds a solution or, with an objective, the best. Time limits are in seconds.

        `hint` is where to start: an earlier result, or values by variable, name or task. It may be
        partial or infeasible. `log=True` prints a log, and a function gets each of its lines.
        `on_solution` gets each better solution, or each one with `all_solutions`; it may call the
        solution's `stop`, and what it raises ends the search too. On Ctrl-C, the `result` of the
        KeyboardInterrupt has what was found.

        With several `threads`, callbacks come from any of them, one at a time, and runs repeat only
        if `deterministic`. A search order or annotation is followed unless `free_search` is set,
        which is usually much stronger. `memory_limit` bounds the growth of the process, in bytes.
        With `gap=0.01` the search ends once the objective is within 1% of its bound, and with
        `absolute_gap=5` within 5; the status is then `satisfiable`, unless that proves it optimal.
        """
        options = checked_options(locals())
        return solve(self._workspace, options, hint, log, on_solution, self._has_series)

    def pareto(
        self,
        objectives: Numbers = (),
        *,
        time_limit: TimeLimit = None,
        seed: int = 0,
        threads: int = 1,
    ) -> ParetoFront:
        """Returns a lazy iterator over the Pareto front of the objectives, each of them minimised.

        It gives one result for each point, in lexicographic order. Without objectives, it takes
        the model's own. The time limit is for the whole front.
        """
        listed = expressions(objectives, "objectives", ordered=True)
        front = _core.pareto(self._as_it_stands(), listed, checked_options(locals()))
        return ParetoFront(front, self._has_series)

    def _as_it_stands(self) -> _core.Workspace:
        return self._workspace

    def solutions(
        self,
        project: Var | Numbers | None = None,
        *,
        time_limit: TimeLimit = None,
        seed: int = 0,
    ) -> Solutions:
        """Returns a lazy iterator over all solutions as things are now, whatever the objective.

        Those that agree on the variables in `project` count as one.
        """
        chosen = None if project is None else variables(project, "project")
        listing = self._as_it_stands().solutions(chosen, checked_options(locals()))
        return Solutions(listing, self._has_series)

    def count_solutions(
        self,
        *,
        order: Numbers = (),
        memory_limit: int = _core.MEMORY_LIMIT,
        time_limit: TimeLimit = None,
        seed: int = 0,
        threads: int = 1,
        deterministic: bool = False,
        checkpoint: AnyPath | None = None,
        checkpoint_seconds: float = 60,
        resume: bool = False,
    ) -> int | None:
        """Counts the solutions exactly, whatever the objective. It returns None if time ran out."""
        listed = variables(order, "order", ordered=True)
        digits = self._as_it_stands().count(listed, checked_options(locals()))
        return None if digits is None else int(Decimal(digits))

    def explain(
        self,
        *,
        time_limit: TimeLimit = None,
        seed: int = 0,
        report: bool = False,
        memory_limit: int | None = None,
    ) -> Explanation:
        """Finds a minimal set of constraints that conflict (a MUS)."""
        return self._diagnose(None, False, checked_options(locals()))

    def why(
        self,
        fact: Number,
        *,
        time_limit: TimeLimit = None,
        seed: int = 0,
        report: bool = False,
        memory_limit: int | None = None,
    ) -> Explanation:
        """Finds the constraints that force the fact, or else a solution in which it is false."""
        return self._diagnose(as_condition(fact, "fact"), False, checked_options(locals()))

    def fix(
        self,
        *,
        time_limit: TimeLimit = None,
        seed: int = 0,
        report: bool = False,
        memory_limit: int | None = None,
    ) -> Explanation:
        """Finds a minimal set of constraints to drop (an MCS). Those added last go first."""
        return self._diagnose(None, True, checked_options(locals()))

    def _diagnose(self, fact: Expr | None, repair: bool, options: dict[str, object]) -> Explanation:
        answer = self._as_it_stands().explain(fact, repair, options)
        status, origins, minimal, steps, values, wording, page, empty_domains = answer
        return Explanation(
            status,
            [Origin(*origin) for origin in origins],
            minimal,
            [Step(_STEP_KINDS[kind], *rest) for kind, *rest in steps],
            None if values is None else Solution(values, self._has_series),
            wording,
            Report(page) if page else None,
            empty_domains,
        )


class Model(Problem):
    """A Model holds variables, constraints and an objective.

    Any number of threads may solve one that none is changing.
    """

    def __init__(self) -> None:
        super().__init__(_core.Workspace())

    def copy(self) -> "Model":
        """Returns a copy, in which the variables that this model has now are valid too."""
        result = Model()
        result._workspace, result._unnamed = self._workspace.snapshot(), self._unnamed
        result._has_series = self._has_series
        return result

    __copy__ = copy

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        # A subclass may hold more. A user's propagator is shared.
        result = memo[id(self)] = object.__new__(type(self))
        memo[id(self._workspace)] = self._workspace.snapshot()
        vars(result).update(deepcopy(vars(self), memo))
        return result

    def save(self, path: AnyPath) -> None:
        """Writes the model as JSON, whole or not at all. A name that ends in `.xml` gives XCSP3.

        `load` and the command read both. A model with a custom propagator is refused.
        """
        self._workspace.save(encoded(path))

    def search_order(
        self, order: Var | Numbers, select: str = "input_order", value: str = "min"
    ) -> None:
        """Makes the search branch on these variables, after those of earlier calls.

        `select` picks the next: `input_order`, `first_fail`, `smallest`, `largest`, `dom_w_deg`,
        `random` and others. `value` is `min`, `max`, `median`, `split`, `random` or the like. The
        order is followed as a search annotation is, unless `free_search` is set.
        """
        listed = variables(order, "order", ordered=True)
        self._workspace.add_search_order(listed, text(select, "select"), text(value, "value"))

    def propagate(
        self,
        algorithm: str = "native",
        *,
        order: Numbers | Literal["min-fill"] = (),
        level: int | None = None,
        memory_limit: int = _core.MEMORY_LIMIT,
        time_limit: TimeLimit = None,
        report: bool = False,
        threads: int = 1,
        output: AnyPath | None = None,
    ) -> Propagation:
        """Narrows the domains and loses no solution; `exact` leaves just the values in some.

        `output` names a file for the reduced problem. It is XCSP3 if the model was loaded from
        that or the name ends in `.xml`, and otherwise JSON, as `save` writes it.
        """
        if isinstance(order, str) and order != "min-fill":
            raise ValueError("an order is some variables, or 'min-fill'")
        listed = None if isinstance(order, str) else variables(order, "order", ordered=True)
        options = checked_options(locals())
        closure = self._workspace.propagate(text(algorithm, "algorithm"), listed, options)
        return Propagation(closure, self.variable, self._has_series)


def load(
    path: AnyPath,
    *data: AnyPath,
    explainable: bool = False,
    format: Literal["xcsp3", "flatzinc", "minizinc", "mps", "lp", "opb", "cpsat", "json"]
    | None = None,
    memory_limit: int = _core.MEMORY_LIMIT,
) -> Model:
    """Reads a saved model, XCSP3, FlatZinc, MPS, LP, OPB, CP-SAT, or MiniZinc and its data.

    A file may be compressed. To explain a MiniZinc model, load it as `explainable`, which costs
    some speed. Without a `format`, the content decides. A model past `memory_limit` bytes is
    refused.
    """
    first, others = noted(encoded(path)), [noted(encoded(file, "data")) for file in data]
    model = Model()
    model._workspace, messages = _core.load(
        first,
        others,
        flag(explainable, "explainable"),
        "" if format is None else text(format, "format"),
        byte_count(memory_limit),
    )
    for message in messages:
        warnings.warn(message, stacklevel=2)
    return model

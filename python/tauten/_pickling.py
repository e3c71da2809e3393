"""Pickles name the functions here, so their names and arguments must stay as they are."""

import copyreg
from typing import Any

from tauten import _core
from tauten._errors import UnsupportedError
from tauten._operands import expression

VERSION = 1


def checked(version: int) -> None:
    if version != VERSION:
        cause = f"version {version} of tauten's pickles is not supported; this is version {VERSION}"
        raise UnsupportedError(cause)


def restore_expression(version: int, state: Any) -> _core.Expr:
    checked(version)
    return _core.unpack_expressions(state)[0]


def restore_variable(version: int, state: Any, boolean: bool) -> _core.Var:
    return _core.as_variable(restore_expression(version, state), boolean)


def restore_task(version: int, name: str, state: Any) -> _core.Task:
    checked(version)
    return _core.task_of(name, _core.unpack_expressions(state))


def restore_routes(version: int, sizes: dict[str, int], state: Any) -> _core.Routes:
    checked(version)
    routes, parts = _core.Routes(), iter(_core.unpack_expressions(state))
    routes.distance = next(parts)
    for field, size in sizes.items():
        setattr(routes, field, [next(parts) for _ in range(size)])
    return routes


def restore_solution(version: int, state: Any) -> _core.Solution:
    checked(version)
    return _core.unpack_solution(state)


def restore_model(version: int, state: Any) -> _core.Workspace:
    checked(version)
    return _core.unpack_model(state)


def _reduce_expression(given: object) -> Any:
    state = _core.pack_expressions([expression(given)])
    if isinstance(given, _core.Var):
        return restore_variable, (VERSION, state, given._boolean)
    return restore_expression, (VERSION, state)


def _reduce_task(task: _core.Task) -> Any:
    name = task.variable(0, "start").name.removesuffix(".start")
    return restore_task, (VERSION, name, _core.pack_expressions(_core.parts_of(task)))


def _reduce_routes(routes: _core.Routes) -> Any:
    fields = "visited successor vehicle load arrival first used start_time end_time"
    lists = {field: getattr(routes, field) for field in fields.split()}
    parts = [routes.distance, *(part for each in lists.values() for part in each)]
    sizes = {field: len(each) for field, each in lists.items()}
    return restore_routes, (VERSION, sizes, _core.pack_expressions(parts))


def _reduce_solution(solution: _core.Solution) -> Any:
    return restore_solution, (VERSION, _core.pack_solution(solution))


def _reduce_model(model: _core.Workspace) -> Any:
    return restore_model, (VERSION, _core.pack_model(model))


def _itself(given: object, _memo: object = None) -> object:
    return given


def install_pickling() -> None:
    """A constraint or a quantity comes back as the expression that it stands for."""
    operands = (_core.Expr, _core.Var, _core.Constraint, _core.Quantity)
    reducers: dict[Any, Any] = dict.fromkeys(operands, _reduce_expression)
    reducers |= {_core.Task: _reduce_task, _core.Routes: _reduce_routes}
    reducers[_core.Solution] = _reduce_solution
    for kind, reducer in reducers.items():
        copyreg.pickle(kind, reducer)
        # None of these can change.
        kind.__copy__ = kind.__deepcopy__ = _itself
    copyreg.pickle(_core.Workspace, _reduce_model)

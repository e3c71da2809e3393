"""Global constraints. Positions count from 0, and lists may be arrays of any shape."""

from collections.abc import Container, Hashable, Iterable, Mapping
from typing import Any, SupportsIndex, TypeAlias

from tauten import _core
from tauten._arguments import flag, wrong_type
from tauten._automata import numbered_automaton
from tauten._containers import (
    check_labels,
    check_paired,
    from_pandas,
    is_nested,
    labels,
    members,
    sequence,
)
from tauten._core import Constraint, Expr, Quantity
from tauten._domain import as_domain
from tauten._expressions import all_of
from tauten._operands import (
    Number,
    Numbers,
    each,
    expression,
    expressions,
    integer,
    integers,
    position_of,
    positions_of,
)

_Values: TypeAlias = Iterable[SupportsIndex | str] | SupportsIndex | str


def _in_order(operands: Numbers, what: str) -> list[Expr]:
    return expressions(operands, what, ordered=True)


def _table(scope: Numbers, rows: Numbers) -> tuple[list[Expr], list[list[int]]]:
    check_labels("scope", labels(scope), "rows", labels(rows)[1:])
    columns = _in_order(scope, "scope")
    table = [
        row if type(row) in (list, tuple) else sequence(row, "rows", "lists")
        for row in members(rows, "rows", "a list of rows")
    ]
    if any(column._labels for column in columns):
        # The extension refuses a row of another length.
        table = [[*map(position_of, row, columns), *row[len(columns) :]] for row in table]
    expected = "integers, or None for any"
    return columns, [
        [_core.ANY_VALUE if cell is None else integer(cell, "rows", expected) for cell in row]
        for row in table
    ]


def as_constraint(given: object, what: str = "constraint") -> Constraint:
    return given if isinstance(given, Constraint) else _core.required(expression(given, what))


def as_condition(given: Any, what: str) -> Expr:
    return all_of(expressions(given, what)) if is_nested(given) else expression(given, what)


def only_if(condition: Number | Numbers, constraint: Constraint | Number) -> Constraint:
    """Returns a constraint that requires the given one only where the condition is not 0.

    A list of conditions must all hold.
    """
    return _core.only_if(as_condition(condition, "condition"), as_constraint(constraint))


def all_different(*operands: Number | Numbers, except_: _Values = ()) -> Constraint:
    """The operands differ pairwise, except that any number may take a value in `except_`."""
    listed = expressions(operands, "operands")
    return _core.all_different(listed, as_domain(positions_of(except_, listed), "except_").ranges)


def all_equal(*operands: Number | Numbers) -> Constraint:
    """All the operands take the same value."""
    return _core.all_equal(expressions(operands, "operands"))


def in_table(scope: Numbers, rows: Numbers) -> Constraint:
    """The scope matches one of the rows. A cell that is None matches every value."""
    return _core.in_table(*_table(scope, rows))


def not_in_table(scope: Numbers, rows: Numbers) -> Constraint:
    """The scope matches none of the rows. A cell that is None matches every value."""
    return _core.not_in_table(*_table(scope, rows))


def regular(
    word: Numbers,
    transitions: Iterable[tuple[Hashable, SupportsIndex | str, Hashable]],
    start: Hashable,
    accepting: Iterable[Hashable],
) -> Constraint:
    """The automaton accepts the word. A transition is (state, value, next state)."""
    letters = _in_order(word, "word")
    arcs, finals = numbered_automaton(transitions, start, accepting, letters)
    return _core.regular(letters, arcs, 0, finals)


def lex_less(left: Numbers, right: Numbers) -> Constraint:
    """`left` comes before `right` in lexicographic order, where a proper prefix comes first."""
    return _core.lex_less(_in_order(left, "left"), _in_order(right, "right"))


def lex_less_equal(left: Numbers, right: Numbers) -> Constraint:
    """`left` equals `right`, or comes before it in lexicographic order."""
    return _core.lex_less_equal(_in_order(left, "left"), _in_order(right, "right"))


def precedence(operands: Numbers, values: Numbers) -> Constraint:
    """Wherever `values[k + 1]` occurs, `values[k]` occurs at an earlier position."""
    listed = _in_order(operands, "operands")
    return _core.precedence(listed, integers(positions_of(values, listed), "values"))


def count(operands: Numbers, values: Number | str | Numbers) -> Quantity:
    """Counts the operands that equal the value, or one of the values."""
    if is_nested(values) and not is_nested(operands) and not isinstance(operands, Expr):
        raise wrong_type("operands", "a list or an array", operands, "the value comes second")
    listed = expressions(operands, "operands")
    return _core.count(listed, expressions(positions_of(values, listed), "values"))


def n_values(operands: Numbers, except_: _Values = ()) -> Quantity:
    """Counts the different values that the operands take outside `except_`."""
    listed = expressions(operands, "operands")
    return _core.n_values(listed, as_domain(positions_of(except_, listed), "except_").ranges)


def cardinality(
    operands: Numbers, values: Numbers, counts: Number | Numbers, *, closed: bool = False
) -> Constraint:
    """Exactly `counts[k]` operands equal `values[k]`. If `closed`, none takes another value."""
    check_paired(values=values, counts=counts)
    counted = expressions(operands, "operands")
    listed = expressions(positions_of(values, counted), "values")
    return _core.cardinality(
        counted,
        listed,
        each(counts, "counts", len(listed)),
        flag(closed, "closed"),
    )


def arg_max(operands: Numbers) -> Quantity:
    """Returns the first position of a greatest operand."""
    return _core.arg_max(_in_order(operands, "operands"))


def arg_min(operands: Numbers) -> Quantity:
    """Returns the first position of a least operand."""
    return _core.arg_min(_in_order(operands, "operands"))


def _by_names(cells: Any, indices: list[Number]) -> Any:
    names = [index._labels if isinstance(index, Expr) else [] for index in indices]
    if from_pandas(cells) and cells.ndim == len(indices):
        for axis, wanted in enumerate(names):
            if wanted and all(isinstance(label, str) for label in cells.axes[axis]):
                _require_names(wanted, cells.axes[axis])
                cells = cells.reindex(wanted, axis=axis)
    elif isinstance(cells, Mapping) and names[0]:
        _require_names(names[0], cells)
        cells = [cells[name] for name in names[0]]
    if len(indices) == 2 and names[1] and isinstance(cells, list | tuple):
        return [_by_names(row, indices[1:]) for row in cells]
    return cells


def _require_names(names: list[str], keys: Container[str]) -> None:
    if missing := [name for name in names if name not in keys]:
        raise ValueError(f"cells: expected one for each value, but {missing[0]!r} has none")


def element(cells: Numbers, index: Number, column: Number | None = None) -> Quantity:
    """Returns `cells[index]`, or `cells[index][column]`. The indices must lie within the cells.

    If an index has named values, the cells may be a dict, a Series or a DataFrame by those names.
    """
    cells = _by_names(cells, [index] if column is None else [index, column])
    for axis in labels(cells):
        if axis != list(range(len(axis))) and all(isinstance(item, SupportsIndex) for item in axis):
            raise ValueError(
                "cells: expected numbers as labels to count from 0, as the index does; "
                "pass to_numpy() to go by position"
            )
    listed = sequence(cells, "cells", "a list or an array")
    for item in listed:
        if column is None and is_nested(item):
            raise wrong_type("cells", "single values", item, "a matrix needs a column too")
        if column is not None and not is_nested(item):
            advice = "to name the result, write element(cells, index) == result"
            raise wrong_type("cells", "rows, since a column is given", item, advice)
    if column is None:
        return _core.element(expressions(listed, "cells"), expression(index, "index"))
    rows = [
        [expression(cell, "cells") for cell in sequence(row, "cells", "rows")] for row in listed
    ]
    return _core.matrix_element(rows, expression(index, "index"), expression(column, "column"))


def inverse(forward: Numbers, backward: Numbers) -> Constraint:
    """Both lists are permutations, and `forward[i] == j` exactly if `backward[j] == i`."""
    return _core.inverse(_in_order(forward, "forward"), _in_order(backward, "backward"))


def bin_packing(bins: Numbers, sizes: Numbers, loads: Numbers) -> Constraint:
    """Item i goes in the bin `bins[i]`, and the sizes in bin k add up to `loads[k]`."""
    if not is_nested(loads):
        advice = "for a capacity, make the loads variables that go up to it"
        raise wrong_type("loads", "a list with the load of each bin", loads, advice)
    check_paired(bins=bins, sizes=sizes)
    return _core.bin_packing(
        expressions(bins, "bins"), integers(sizes, "sizes"), _in_order(loads, "loads")
    )

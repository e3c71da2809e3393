"""The package tauten has propagation, search and explanations over integer variables."""

from tauten._arrays import Array
from tauten._circuits import circuit, multiple_circuit, subcircuit
from tauten._constraints import (
    all_different,
    all_equal,
    arg_max,
    arg_min,
    bin_packing,
    cardinality,
    count,
    element,
    in_table,
    inverse,
    lex_less,
    lex_less_equal,
    n_values,
    not_in_table,
    only_if,
    precedence,
    regular,
)
from tauten._core import VERSION as _VERSION
from tauten._core import Constraint, Expr, Quantity, Var
from tauten._domain import Domain
from tauten._errors import Error, InputError, InternalError, LimitError, UnsupportedError
from tauten._expressions import (
    all_of,
    any_of,
    if_then_else,
    is_in,
    maximum,
    minimum,
    quotient,
    remainder,
    sum,
)
from tauten._model import Model, load
from tauten._operators import install_operators as _install_operators
from tauten._pickling import install_pickling as _install_pickling
from tauten._progress import History, Progress
from tauten._propagator import Bound, Operand, Propagator, Scope, custom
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
)
from tauten._routes import Routes
from tauten._scheduling import (
    alternative,
    avoid_breaks,
    cumulative,
    no_overlap,
    no_overlap_boxes,
    pause_over_breaks,
    reservoir,
    span,
)
from tauten._solver import Assumption, Solver
from tauten._tasks import IntervalVar, Period

__version__ = _VERSION
_install_operators()
_install_pickling()

__all__ = [
    "Array",
    "Assumption",
    "Bound",
    "Constraint",
    "Domain",
    "Error",
    "Explanation",
    "Expr",
    "History",
    "InputError",
    "InternalError",
    "IntervalVar",
    "LimitError",
    "Model",
    "Operand",
    "Origin",
    "ParetoFront",
    "Period",
    "Progress",
    "Propagation",
    "Propagator",
    "Quantity",
    "Report",
    "Result",
    "Routes",
    "Scope",
    "Solution",
    "Solutions",
    "Solver",
    "Step",
    "UnsupportedError",
    "Var",
    "all_different",
    "all_equal",
    "all_of",
    "alternative",
    "any_of",
    "arg_max",
    "arg_min",
    "avoid_breaks",
    "bin_packing",
    "cardinality",
    "circuit",
    "count",
    "cumulative",
    "custom",
    "element",
    "if_then_else",
    "in_table",
    "inverse",
    "is_in",
    "lex_less",
    "lex_less_equal",
    "load",
    "maximum",
    "minimum",
    "multiple_circuit",
    "n_values",
    "no_overlap",
    "no_overlap_boxes",
    "not_in_table",
    "only_if",
    "pause_over_breaks",
    "precedence",
    "quotient",
    "regular",
    "remainder",
    "reservoir",
    "span",
    "subcircuit",
    "sum",
]

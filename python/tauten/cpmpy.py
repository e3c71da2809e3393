"""Importing this module registers tauten with CPMpy, so that `solve(solver="tauten")` works."""

import operator
import time
from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any

import numpy as np
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.utils import STAR
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl, _NumVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.solvers.utils import SolverLookup
from cpmpy.transformations.decompose_global import decompose_in_tree, decompose_objective
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

import tauten
from tauten._arguments import flag, seconds, unsigned, wrong_type
from tauten._compat import Self
from tauten._containers import leaves
from tauten._operands import expression, expressions

__all__ = ["CPM_tauten"]


def _stars(rows: Iterable[Iterable[Any]]) -> list[list[int | None]]:
    return [[None if cell == STAR else int(cell) for cell in row] for row in rows]


def _ends(starts: list[Any], durations: list[Any], ends: list[Any]) -> list[Any]:
    return [s + d == e for s, d, e in zip(starts, durations, ends, strict=True)]


def _cumulative(starts: list[Any], durations: list[Any], *rest: Any) -> list[Any]:
    ends = _ends(starts, durations, rest[0]) if len(rest) == 3 else []
    return [tauten.cumulative(starts, durations, rest[-2], rest[-1]), *ends]


def _no_overlap(starts: list[Any], durations: list[Any], ends: Any = None) -> list[Any]:
    return [tauten.no_overlap(starts, durations), *(_ends(starts, durations, ends) if ends else [])]


# By CPMpy's names. Each takes the translated arguments.
_EXPRESSIONS: dict[str, Callable[..., Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "and": tauten.all_of,
    "or": tauten.any_of,
    "not": operator.invert,
    "->": lambda a, b: a.implies(b),
    "xor": lambda *operands: reduce(operator.xor, operands),
    "ite": tauten.if_then_else,
    "sum": tauten.sum,
    "wsum": lambda weights, terms: tauten.sum(map(operator.mul, weights, terms)),
    "sub": operator.sub,
    "-": operator.neg,
    "mul": lambda *operands: reduce(operator.mul, operands),
    "div": tauten.quotient,
    "mod": tauten.remainder,
    "pow": operator.pow,
    "abs": abs,
    "min": tauten.minimum,
    "max": tauten.maximum,
    "count": lambda operands, value: tauten.sum(operand == value for operand in operands),
}
_QUANTITIES: dict[str, Callable[..., tauten.Quantity]] = {
    "element": tauten.element,
    "nvalue": lambda *operands: tauten.n_values(operands),
}
_GLOBALS: dict[str, Callable[..., Any]] = {
    "alldifferent": tauten.all_different,
    "allequal": tauten.all_equal,
    "circuit": lambda *successors: tauten.circuit(successors),
    "cumulative": _cumulative,
    "inverse": tauten.inverse,
    "lex_less": tauten.lex_less,
    "lex_lesseq": tauten.lex_less_equal,
    "no_overlap": _no_overlap,
}

# These take the translated first argument, and the constraint for its data.
_GLOBALS_WITH_DATA: dict[str, Callable[[Any, Any], Any]] = {
    "alldifferent_except_n": lambda x, c: tauten.all_different(x, except_=c.args[1]),
    "negative_table": lambda x, c: tauten.not_in_table(x, c.args[1]),
    "precedence": lambda x, c: tauten.precedence(x, c.args[1]),
    "regular": lambda x, c: tauten.regular(x, *c.args[1:]),
    "short_table": lambda x, c: tauten.in_table(x, _stars(c.args[1])),
    "table": lambda x, c: tauten.in_table(x, c.args[1]),
}

# By default CPMpy leaves these as they are in a constraint that must hold. But that constraint may
# then be decomposed, and an undefined value would make only one of its comparisons false.
_PARTIAL_FUNCTIONS = frozenset({"div", "mod", "element", "nd_element"})


class CPM_tauten(SolverInterface):  # type: ignore[misc]
    """This CPMpy solver is incremental and takes assumptions.

    CPMpy decomposes what tauten lacks.
    """

    supported_reified_global_constraints = frozenset({*_EXPRESSIONS, *_QUANTITIES, "indomain"})
    supported_global_constraints = supported_reified_global_constraints | {
        *_GLOBALS,
        *_GLOBALS_WITH_DATA,
        "gcc",
    }

    @staticmethod
    def supported() -> bool:
        """Tells CPMpy that the solver is installed."""
        return True

    @classmethod
    def version(cls) -> str:
        """Returns the version of tauten."""
        return tauten.__version__

    def __init__(self, cpm_model: Any = None, subsolver: None = None) -> None:
        if subsolver is not None:
            raise ValueError("subsolver: expected None, since tauten has none")
        if cpm_model is not None and not hasattr(cpm_model, "constraints"):
            raise wrong_type("cpm_model", "a model of CPMpy", cpm_model)
        self._solver = tauten.Solver()
        self._objective: Any = None
        self._hint: list[tuple[Any, Any]] = []
        self._core: list[Any] | None = None
        super().__init__("tauten", cpm_model, subsolver)

    @property
    def native_model(self) -> tauten.Solver:
        """This is the `tauten.Solver` that holds the translated model."""
        return self._solver

    def solver_var(self, cpm_var: Any) -> Any:
        """Returns tauten's variable for one of CPMpy's, and makes it on first use."""
        if isinstance(cpm_var, NegBoolView):
            return ~self.solver_var(cpm_var._bv)
        if not isinstance(cpm_var, _NumVarImpl):
            return cpm_var
        if cpm_var.name not in self._varmap:
            self._varmap[cpm_var.name] = self._solver.int_var(cpm_var.lb, cpm_var.ub, cpm_var.name)
        return self._varmap[cpm_var.name]

    def _translate(self, given: Any) -> Any:
        if isinstance(given, _NumVarImpl):
            return self.solver_var(given)
        if isinstance(given, list | tuple | np.ndarray):
            return [self._translate(item) for item in given]
        if isinstance(given, BoolVal):
            return expression(bool(given.value()))
        if not isinstance(given, Expression):
            return expression(given)
        name = given.name
        if name in _GLOBALS_WITH_DATA:
            return _GLOBALS_WITH_DATA[name](self._translate(given.args[0]), given)
        if name == "indomain":
            return tauten.is_in(self._translate(given.args[0]), given.args[1])
        arguments = self._translate(given.args)
        if name == "gcc":
            return tauten.cardinality(*arguments, closed=given.closed)
        if name in _QUANTITIES:
            result = self._solver.int_var(*given.get_bounds())
            self._solver.add(_QUANTITIES[name](*arguments) == result)
            return result
        if (build := _EXPRESSIONS.get(name) or _GLOBALS.get(name)) is None:
            raise NotImplementedError(f"tauten does not take CPMpy's '{name}'")
        return build(*arguments)

    def transform(self, cpm_expr: Any) -> list[Any]:
        """Returns the constraints in a form that tauten takes, with the others decomposed."""
        constraints = decompose_in_tree(
            no_partial_functions(toplevel_list(cpm_expr), safen_toplevel=_PARTIAL_FUNCTIONS),
            supported=self.supported_global_constraints,
            supported_reified=self.supported_reified_global_constraints,
            csemap=self._csemap,
        )
        return list(toplevel_list(constraints))

    def add(self, cpm_expr: Any) -> Self:
        """Adds a constraint of CPMpy's, or a list of them."""
        get_variables(cpm_expr, collect=self.user_vars)
        for constraint in self.transform(cpm_expr):
            self._solver.add(self._translate(constraint))
        return self

    __add__ = add

    def objective(self, expr: Any, minimize: bool) -> None:
        """Sets the objective, in place of any earlier one."""
        minimize = flag(minimize, "minimize")
        get_variables(expr, collect=self.user_vars)
        safe, conditions = safen_objective(expr)
        plain, definitions = decompose_objective(
            safe,
            supported=self.supported_global_constraints,
            supported_reified=self.supported_reified_global_constraints,
            csemap=self._csemap,
        )
        for constraint in self.transform([*conditions, *definitions]):
            self._solver.add(self._translate(constraint))
        self._objective = self._translate(plain)
        (self._solver.minimize if minimize else self._solver.maximize)(self._objective)

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Makes each later search start from these values, in place of any earlier hint."""
        variables, values = list(leaves(cpm_vars, "cpm_vars")), list(leaves(vals, "vals"))
        if len(variables) != len(values):
            raise ValueError(f"vals: expected {len(variables)} values, not {len(values)}")
        self._hint = []
        for variable, value in zip(variables, values, strict=True):
            if not isinstance(variable, _NumVarImpl):
                raise wrong_type("cpm_vars", "variables", variable)
            if isinstance(variable, NegBoolView):
                variable, value = variable._bv, None if value is None else not value
            self._hint.append((self.solver_var(variable), value))

    def has_objective(self) -> bool:
        """Says whether an objective has been set."""
        return self._objective is not None

    def _show(self, solution: tauten.Solution | None) -> None:
        for variable in self.user_vars:
            value = None if solution is None else solution[self.solver_var(variable)]
            is_truth = value is not None and isinstance(variable, _BoolVarImpl)
            variable._value = bool(value) if is_truth else value
        self.objective_value_ = None
        if solution is not None and self.has_objective():
            self.objective_value_ = solution[self._objective]

    def _finish(self, status: Any, start: float) -> None:
        self.cpm_status = SolverStatus(self.name)
        self.cpm_status.exitstatus = status
        self.cpm_status.runtime = self.cpm_status.solve_time = time.perf_counter() - start

    def _prepare(self, time_limit: float | None) -> list[Any]:
        if time_limit is not None and time_limit <= 0:
            raise ValueError("the time limit must be positive")
        return [self.solver_var(variable) for variable in self.user_vars]

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        display: Any = None,
        seed: int = 0,
    ) -> bool:
        """Solves under the assumptions, and returns whether a solution was found."""

        def on_solution(solution: tauten.Solution) -> None:
            self._show(solution)
            self.print_display(display)

        start, time_limit = time.perf_counter(), seconds(time_limit)
        assumed = [] if assumptions is None else list(leaves(assumptions, "assumptions"))
        get_variables(assumed, collect=self.user_vars)
        self._prepare(time_limit)
        with self._solver.assuming(expressions(self._translate(assumed))) as made:
            relay = None if display is None else on_solution
            result = self._solver.solve(
                time_limit=time_limit, seed=seed, on_solution=relay, hint=self._hint
            )
        blamed = set(self._solver.conflicting())
        core = [given for given, each in zip(assumed, made, strict=True) if each in blamed]
        self._core = core if result.status == "unsatisfiable" else None
        self._show(result.solution)
        name = "FEASIBLE" if result.status == "satisfiable" else result.status.upper()
        self._finish(ExitStatus[name], start)
        return bool(result)

    def get_core(self) -> list[Any]:
        """Returns assumptions that cannot all hold, after a solve that was unsatisfiable."""
        if self._core is None:
            raise ValueError("there is a core only after a solve that is unsatisfiable")
        return self._core

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        seed: int = 0,
    ) -> int:
        """Lists the solutions, and returns their number. With an objective, it lists the optima."""
        start, count, optimum = time.perf_counter(), 0, []
        time_limit = seconds(time_limit)
        most = None if solution_limit is None else unsigned(solution_limit, "solution_limit")
        shown = self._prepare(time_limit)
        if self.has_objective():
            if not self.solve(time_limit, seed=seed):
                return 0
            if self.cpm_status.exitstatus != ExitStatus.OPTIMAL:
                self.print_display(display)
                return 1
            optimum = [self._objective == self.objective_value_]
        left = time_limit and max(0.0, start + time_limit - time.perf_counter())
        with self._solver.assuming(optimum):
            solutions = self._solver.solutions(shown, time_limit=left, seed=seed)
        self._show(None)
        while count != most and (solution := next(solutions, None)) is not None:
            count += 1
            self._show(solution)
            self.print_display(display)
        names = ("UNSATISFIABLE", "OPTIMAL") if solutions.complete else ("UNKNOWN", "FEASIBLE")
        self._finish(ExitStatus[names[count > 0]], start)
        return count


# CPMpy has no way to register a solver but its own list.
_own_solvers = SolverLookup.base_solvers
SolverLookup.base_solvers = staticmethod(lambda: [*_own_solvers(), ("tauten", CPM_tauten)])

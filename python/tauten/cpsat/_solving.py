"""One call of a CpSolver's `solve`, which fills the response that its other methods read."""

import math
import time
from collections import deque
from contextlib import suppress
from typing import Any

from ortools.sat.python import cp_model, cp_model_helper

from tauten import _core
from tauten._arguments import wrong_type
from tauten._options import checked_options
from tauten._progress import Progress
from tauten._results import Result, Solution, result_of
from tauten.cpsat import _parameters
from tauten.cpsat._callbacks import SolutionRelay
from tauten.cpsat._loading import check_model, loaded

# By field of the response, these are the keys of a result's statistics.
_COUNTERS = {
    "num_branches": "nodes",
    "num_conflicts": "failures",
    "num_integer_propagations": "propagations",
    "num_restarts": "restarts",
    "deterministic_time": "deterministicSeconds",
}


class _Run:
    def __init__(self, solver: cp_model.CpSolver, model: cp_model.CpModel, callback: Any) -> None:
        self._start = time.monotonic()
        self._solver, self._model, self._parameters = solver, model, solver.parameters
        self._search = _core.Search()
        self._relay = None if callback is None else SolutionRelay(callback, self.stop_search)
        self._is_stopped = False
        self._bound: float | None = None
        self._lines: list[str] = []
        self._pool: deque[_core.Solution] = deque(
            maxlen=max(self._parameters.solution_pool_size, 1)
            if self._parameters.fill_additional_solutions_in_response
            else 0
        )
        proto = model.proto
        self._has_objective = proto.has_objective() or proto.has_floating_point_objective()
        self._weights: list[tuple[int, float]] | None = None

    def stop_search(self) -> None:
        self._is_stopped = True
        self._search.stop()

    def response(self) -> Any:
        _parameters.report_ignored(self._parameters)
        self._log(f"tauten {_core.VERSION}, in place of CP-SAT")
        self._log(f"Parameters: {' '.join(str(self._parameters).splitlines())}")
        if fault := _parameters.fault_in(self._parameters) or self._model.validate():
            response = cp_model_helper.CpSolverResponse()
            response.status, response.solution_info = cp_model.MODEL_INVALID, fault
            self._log(f"Invalid model: {fault}")
        else:
            response = self._solve()
        response.wall_time = response.user_time = self._seconds()
        self._log(cp_model_helper.CpSatHelper.solver_response_stats(response))
        response.solve_log = "".join(line + "\n" for line in self._lines)
        return response

    def _seconds(self) -> float:
        return time.monotonic() - self._start

    def _limited(self, options: dict[str, object]) -> dict[str, object]:
        left = max(0, _parameters.time_limit(self._parameters) - self._seconds())
        return checked_options({**options, "time_limit": left})

    def _problem(self) -> _core.Workspace:
        model = self._model
        if self._parameters.fix_variables_to_their_hinted_value and model.proto.has_solution_hint():
            model = model.clone()
            hint = model.proto.solution_hint
            for index, value in zip(hint.vars, hint.values, strict=True):
                model.add(model.get_int_var_from_proto_index(index) == value)
        problem = loaded(model, False, _parameters.memory_limit(self._parameters))
        if self._parameters.search_branching.name == "FIXED_SEARCH" and model.proto.search_strategy:
            # An order of one's own, even an empty one, makes those of the file binding.
            problem.add_search_order([], "input_order", "min")
        return problem

    def _solve(self) -> Any:
        parameters, problem = self._parameters, self._problem()
        if self._seconds() >= _parameters.time_limit(parameters):
            return self._response_with(None, None)
        if self._model.proto.has_floating_point_objective():
            objective = self._model.proto.floating_point_objective
            self._weights = list(zip(objective.vars, objective.coeffs, strict=True))
        watches = self._has_objective and bool(
            parameters.relative_gap_limit or self._solver.best_bound_callback
        )
        listens = (
            watches or self._relay or self._pool.maxlen or parameters.stop_after_first_solution
        )
        try:
            self._search.run(
                problem,
                self._limited(_parameters.search_options(parameters, self._has_objective)),
                self._on_solution if listens else None,
                self._log if parameters.log_search_progress else None,
                self._on_progress if watches else None,
            )
        except KeyboardInterrupt:
            if not parameters.catch_sigint_signal or self._search.answer() is None:
                raise
            self._is_stopped = True
        result = result_of(self._search.answer(), False)
        response = self._response_with(result.solution, result.bound)
        response.status = self._status(result, response)
        if result.status == "optimal":
            response.best_objective_bound = response.objective_value
        if result.bound is not None:
            self._on_bound(response.best_objective_bound)
        self._add_details(response, result, problem)
        return response

    def _status(self, result: Result, response: Any) -> Any:
        if not result:
            return cp_model.INFEASIBLE if result.status == "unsatisfiable" else cp_model.UNKNOWN
        if not self._has_objective:
            is_done = result.complete or not self._parameters.enumerate_all_solutions
        else:
            is_done = result.status == "optimal" or self._is_within_gap(
                response.objective_value, result.bound
            )
        return cp_model.OPTIMAL if is_done else cp_model.FEASIBLE

    def _is_within_gap(self, objective: float | None, bound: float | None) -> bool:
        if objective is None or bound is None:
            return False
        relative = self._parameters.relative_gap_limit * max(1, abs(objective))
        return bool(abs(objective - bound) <= max(relative, self._parameters.absolute_gap_limit))

    def _response_with(self, solution: Solution | None, bound: float | None) -> Any:
        response = cp_model_helper.CpSolverResponse()
        response.wall_time = response.user_time = self._seconds()
        if self._has_objective:
            response.best_objective_bound = self._no_bound() if bound is None else bound
        if solution is None:
            return response
        values = solution._values.numbers()
        response.status = cp_model.FEASIBLE
        response.solution.extend(values)
        if self._weights is not None:
            # The search may have had to round the weights.
            offset = self._model.proto.floating_point_objective.offset
            response.objective_value = math.fsum(
                [offset, *(w * values[k] for k, w in self._weights)]
            )
        elif self._has_objective:
            response.objective_value = solution.objective
        return response

    def _no_bound(self) -> float:
        proto = self._model.proto
        if proto.has_objective():
            return math.inf if proto.objective.scaling_factor < 0 else -math.inf
        return math.inf if proto.floating_point_objective.maximize else -math.inf

    def _add_details(self, response: Any, result: Result, problem: _core.Workspace) -> None:
        for field, key in _COUNTERS.items():
            setattr(response, field, result.stats.get(key, 0))
        found_by = [step.subsolver for step in result.history if step.objective == result.objective]
        response.solution_info = next(iter(found_by), "") or ("tauten" if result else "")
        for each in reversed(self._pool):
            response.additional_solutions.add().values.extend(each.numbers())
        assumptions = list(self._model.proto.assumptions)
        if result.status == "unsatisfiable" and assumptions:
            # All of them are a core too, if there is no time for a smaller one.
            positions = list(range(len(assumptions)))
            with suppress(KeyboardInterrupt):
                if not self._is_stopped:
                    positions = problem.assumption_core(self._limited({}))
            response.sufficient_assumptions_for_infeasibility.extend(
                [assumptions[k] for k in positions]
            )
        if self._parameters.fill_tightened_domains_in_response and result:
            closure = problem.propagate("native", [], {})
            for name, own in zip(
                problem.variable_names(), self._model.proto.variables, strict=True
            ):
                variable = response.tightened_variables.add()
                variable.name = own.name
                for ends in closure.domain(problem.variable(name)):
                    variable.domain.extend(ends)

    def _on_solution(self, values: _core.Solution) -> None:
        solution = Solution(values, False)
        self._pool.append(values)
        if self._has_objective:
            self._on_step(solution.objective, solution.bound)
        if self._relay:
            self._relay(self._response_with(solution, solution.bound))
        if self._parameters.stop_after_first_solution:
            self.stop_search()

    def _on_progress(self, fields: Any) -> None:
        now = Progress(*fields)
        self._on_step(now.objective, now.bound)

    def _on_step(self, objective: float | None, bound: float | None) -> None:
        if bound is not None:
            self._on_bound(float(bound))
        if self._is_within_gap(objective, bound):
            self._search.stop()

    def _on_bound(self, bound: float) -> None:
        previous, self._bound = self._bound, bound
        if bound != previous and self._solver.best_bound_callback is not None:
            self._solver.best_bound_callback(bound)

    def _log(self, text: str) -> None:
        if not self._parameters.log_search_progress:
            return
        text = self._parameters.log_prefix + text
        if self._parameters.log_to_stdout:
            print(text, flush=True)
        if self._parameters.log_to_response:
            self._lines.append(text)
        if self._solver.log_callback is not None:
            self._solver.log_callback(text)


def solve(
    solver: cp_model.CpSolver,
    model: cp_model.CpModel,
    solution_callback: cp_model.CpSolverSolutionCallback | None = None,
) -> Any:
    check_model(model)
    if not isinstance(solution_callback, cp_model.CpSolverSolutionCallback | None):
        raise wrong_type("solution_callback", "a CpSolverSolutionCallback", solution_callback)
    run = _Run(solver, model, solution_callback)
    # The inherited methods find the running search and the response under these private names.
    state = vars(solver)
    state["_CpSolver__solve_wrapper"] = run
    try:
        response = state["_CpSolver__response"] = run.response()
    finally:
        state["_CpSolver__solve_wrapper"] = None
    return response.status

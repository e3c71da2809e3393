"""Turns CP-SAT's parameters into tauten's options."""

import os
import re
from typing import Any

from tauten.cpsat._loading import warn

_HONOURED = {
    "absolute_gap_limit",
    "catch_sigint_signal",
    "enumerate_all_solutions",
    "fill_additional_solutions_in_response",
    "fill_tightened_domains_in_response",
    "fix_variables_to_their_hinted_value",
    "interleave_search",
    "keep_all_feasible_solutions_in_presolve",
    "log_prefix",
    "log_search_progress",
    "log_to_response",
    "log_to_stdout",
    "max_deterministic_time",
    "max_memory_in_mb",
    "max_time_in_seconds",
    "name",
    "num_search_workers",
    "num_workers",
    "random_seed",
    "relative_gap_limit",
    "solution_pool_size",
    "stop_after_first_solution",
}
_AMOUNTS = (
    "absolute_gap_limit",
    "max_deterministic_time",
    "max_memory_in_mb",
    "max_time_in_seconds",
    "num_search_workers",
    "num_workers",
    "relative_gap_limit",
)
_BRANCHINGS = ("AUTOMATIC_SEARCH", "FIXED_SEARCH")

_reported: set[str] = set()


def _given(parameters: Any) -> set[str]:
    return set(re.findall(r"^\w+", str(parameters), re.MULTILINE))


def fault_in(parameters: Any) -> str:
    """Says what makes the parameters invalid, if anything does."""
    wrong = [name for name in _AMOUNTS if not getattr(parameters, name) >= 0]
    return f"the parameter {wrong[0]} must be 0 or more" if wrong else ""


def report_ignored(parameters: Any) -> None:
    ignored = _given(parameters) - _HONOURED - _reported
    if parameters.search_branching.name in _BRANCHINGS:
        ignored.discard("search_branching")
    if ignored:
        _reported.update(ignored)
        warn(f"tauten ignores these parameters of CP-SAT: {', '.join(sorted(ignored))}")


def memory_limit(parameters: Any) -> int:
    return max(1, min(int(parameters.max_memory_in_mb), 1 << 40)) << 20


def time_limit(parameters: Any) -> float:
    return float(min(parameters.max_time_in_seconds, parameters.max_deterministic_time, 1e9))


def search_options(parameters: Any, has_objective: bool) -> dict[str, object]:
    lists_all = parameters.enumerate_all_solutions and not has_objective
    cores = len(os.sched_getaffinity(0))
    workers = parameters.num_workers or parameters.num_search_workers or (1 if lists_all else cores)
    given = _given(parameters)
    return {
        "seed": parameters.random_seed % 2**32,
        # One thread takes turns among all the searches for which CP-SAT needs a worker each.
        "threads": min(workers, cores),
        "deterministic": parameters.interleave_search,
        "all_solutions": lists_all,
        "absolute_gap": parameters.absolute_gap_limit if has_objective else 0,
        "memory_limit": memory_limit(parameters) if "max_memory_in_mb" in given else None,
    }

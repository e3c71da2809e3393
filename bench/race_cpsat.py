"""CP-SAT as a peer on XCSP3 files, through CPMpy's reader, and on MPS files.

race_cpsat.py convert FILE.xml MODEL.pbtxt
race_cpsat.py solve MODEL.pbtxt|FILE.mps SECONDS [WORKERS [pinned]]
race_cpsat.py check MODEL.pbtxt SOLUTION.sol

Converting also writes MODEL.pb. It is left out of the time, as flattening is for MiniZinc models.
Pinned workers share one core.
"""

import lzma
import os
import sys
import time
from pathlib import Path


def convert(source: Path, target: Path) -> None:
    import cpmpy
    from cpmpy.tools import xcsp3
    from cpmpy.tools.xcsp3 import globals as forms
    from cpmpy.transformations.normalize import toplevel_list

    packed = source.suffix in (".lzma", ".xz")
    model = xcsp3.load_xcsp3(
        source, open=lambda path, *_: (lzma.open if packed else open)(path, "rt")
    )
    # CPMpy's own competition entry keeps these three whole for CP-SAT.
    model.constraints = toplevel_list(model.constraints)
    for k, constraint in enumerate(model.constraints):
        if constraint.name == "no_overlap2d":
            model.constraints[k] = forms.OrtNoOverlap2D(constraint.args)
        elif constraint.name == "subcircuit":
            model.constraints[k] = forms.OrtSubcircuit(constraint.args)
        elif constraint.name == "subcircuitwithstart":
            *successors, start = constraint.args
            model.constraints[k] = forms.OrtSubcircuitWithStart(successors, start)
    translation = cpmpy.SolverLookup.get("ortools", model).ort_model
    target.write_text(str(translation.proto))
    translation.export_to_file(str(target.with_suffix(".pb")))


def check(source: Path, solution: Path) -> None:
    """The lines of the solution are in the order of the variables."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    model.proto.parse_text_format(source.read_text())
    lines = [line for line in solution.read_text().splitlines() if not line.startswith("# ")]
    for index, line in zip(range(len(model.proto.variables)), lines, strict=True):
        model.add(model.get_int_var_from_proto_index(index) == int(line.split()[-1]))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    status = solver.status_name(solver.solve(model))
    print(f"OK {solver.objective_value}" if status == "OPTIMAL" else f"CP-SAT says {status}")


def solve(source: Path, seconds: float, workers: int = 1) -> None:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    model.proto.parse_text_format(source.read_text())
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = seconds
    status = solver.status_name(solver.solve(model))
    if status == "MODEL_INVALID":
        sys.exit(model.validate())
    if status in ("OPTIMAL", "FEASIBLE"):
        if model.has_objective():
            print("o", round(solver.objective_value))
        print(
            "s OPTIMUM FOUND" if status == "OPTIMAL" and model.has_objective() else "s SATISFIABLE"
        )
    else:
        print("s UNSATISFIABLE" if status == "INFEASIBLE" else "s UNKNOWN")
    print(f"c seconds={solver.wall_time}")


def solve_mps(source: Path, seconds: float, workers: int = 1) -> None:
    from ortools.linear_solver.python import model_builder

    model = model_builder.Model()
    if not model.import_from_mps_file(str(source)):
        sys.exit(f"OR-Tools cannot read {source}")
    solver = model_builder.Solver("sat")
    solver.set_time_limit_in_seconds(seconds)
    solver.set_solver_specific_parameters(f"num_workers:{workers}")
    start = time.perf_counter()
    status = solver.solve(model).name
    elapsed = time.perf_counter() - start
    if status in ("OPTIMAL", "FEASIBLE"):
        print("o", solver.objective_value)
        print("s OPTIMUM FOUND" if status == "OPTIMAL" else "s SATISFIABLE")
    else:
        print("s UNSATISFIABLE" if status == "INFEASIBLE" else "s UNKNOWN")
    print(f"c seconds={elapsed}")


def pin_to_one_core() -> None:
    """Keeps to the core that the system chose, so that runs side by side need not share one."""
    core = Path("/proc/self/stat").read_text().rpartition(")")[2].split()[36]
    os.sched_setaffinity(0, {int(core)})


if __name__ == "__main__":
    # On import and on exit, PyCSP3 takes the arguments for a model of its own.
    (_, action, first, second, *rest), sys.argv = sys.argv, ["-nocompile"]
    if action == "convert":
        convert(Path(first), Path(second))
    elif action == "check":
        check(Path(first), Path(second))
    else:
        if "pinned" in rest:
            pin_to_one_core()
        run = solve_mps if first.endswith(".mps") else solve
        run(Path(first), float(second), *map(int, rest[:1]))
    sys.stdout.flush()
    os._exit(0)

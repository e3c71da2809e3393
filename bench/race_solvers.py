"""Finds the solvers, runs one on an instance, and has a peer check its solution."""

import gzip
import hashlib
import importlib.util
import lzma
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Set
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from race_records import EIGHT_WORKERS, TWO_THREADS, Instance, Kind, Run, family_of, objective_in

# For flattening and checking, which are not timed.
PATIENCE_SECONDS = 300
CONVERSION_SECONDS = 60
SEPARATOR = "----------\n"
XCSP3_STATUSES = {
    "OPTIMUM FOUND": "optimal",
    "SATISFIABLE": "satisfiable",
    "UNSATISFIABLE": "unsatisfiable",
}


@dataclass(frozen=True)
class Solver:
    name: str
    command: list[str]
    flags: dict[Kind, list[str]]  # it runs these kinds only
    configuration: str = ""  # for MiniZinc

    @property
    def family(self) -> str:
        return family_of(self.name)

    def on_threads(self, name: str, *flags: str) -> "Solver":
        more = {kind: [*own, *flags] for kind, own in self.flags.items()}
        more.pop("same-tree", None)
        return replace(self, name=name, flags=more)


def _beside(program: str | Path, name: str) -> str:
    """The MiniZinc configuration that was installed with a program, or else its name."""
    path = Path(program).resolve().parents[1] / f"share/minizinc/solvers/{name}.msc"
    return str(path) if path.exists() else name


def _find_ace() -> str | None:
    if not shutil.which("java"):
        return None
    if jar := os.environ.get("TAUTEN_ACE"):
        return jar
    package = importlib.util.find_spec("pycsp3")
    if package is None or package.origin is None:
        return None
    return max(map(str, Path(package.origin).parent.glob("solvers/ace/ACE*.jar")), default=None)


def _script(name: str) -> list[str]:
    return [sys.executable, str(Path(__file__).with_name(name))]


class Peers:
    def __init__(self, tauten: Path) -> None:
        self.ace = _find_ace()
        self.gecode = os.environ.get("TAUTEN_GECODE", "gecode")
        self.found: list[Solver] = []
        if tauten.exists():
            flags: dict[Kind, list[str]] = {
                "same-tree": ["-a", "-s", "--no-learning"],
                "minizinc": ["-f", "-s"],
                "xcsp3": ["-s"],
                "linear": ["-s"],
            }
            command = [str(tauten.resolve()), "solve"]
            self.found.append(Solver("tauten", command, flags, _beside(tauten, "tauten")))
            self.found.append(self.found[-1].on_threads("tauten" + TWO_THREADS, "-p", "2"))
        if program := shutil.which("fzn-gecode"):
            flags = {"same-tree": ["-a", "-s"], "minizinc": ["-s"]}
            self.found.append(Solver("gecode", [program], flags, self.gecode))
        if program := shutil.which("fzn-chuffed"):
            flags = {"minizinc": ["-f", "-s"]}
            self.found.append(Solver("chuffed", [program], flags, _beside(program, "chuffed")))
        if self.ace:
            self.found.append(Solver("ace", ["java", "-jar", self.ace], {"xcsp3": []}))
        self.highs = _script("race_highs.py") if importlib.util.find_spec("highspy") else None
        if self.highs:
            self.found.append(Solver("highs", self.highs, {"linear": []}))
        if importlib.util.find_spec("ortools"):
            flags = {"linear": []}
            if all(map(importlib.util.find_spec, ("cpmpy", "pycsp3"))):
                flags["xcsp3"] = []
            alone = Solver("cp-sat", _script("race_cpsat.py"), flags)
            self.found += [
                alone,
                alone.on_threads("cp-sat" + TWO_THREADS, "2"),
                alone.on_threads(EIGHT_WORKERS, "8", "pinned"),
                alone.on_threads(EIGHT_WORKERS + TWO_THREADS, "8"),
            ]

    def choose(self, names: list[str], kinds: Set[Kind] = frozenset()) -> list[Solver]:
        advice = {
            "tauten": "build it, or give --tauten",
            "gecode": "put fzn-gecode on the PATH",
            "chuffed": "put fzn-chuffed on the PATH",
            "ace": "install Java, and set TAUTEN_ACE to the jar or install pycsp3",
            "highs": "install the Python package highspy",
            "cp-sat": "install the Python packages cpmpy, ortools and pycsp3",
        }
        advice |= {name + TWO_THREADS: advice[name] for name in ("tauten", "cp-sat")}
        advice[EIGHT_WORKERS] = advice[EIGHT_WORKERS + TWO_THREADS] = advice["cp-sat"]
        for name in names:
            if name not in advice:
                raise ValueError(f"there is no solver '{name}'; choose from {', '.join(advice)}")
            own = [solver for solver in self.found if solver.name == name]
            lacks_reader = own and own[0].family == "cp-sat" and "xcsp3" in kinds - {*own[0].flags}
            if not own or lacks_reader:
                print(f"{name} is missing: {advice[name]}", file=sys.stderr)
        return [solver for solver in self.found if solver.name in names]


def _tool(command: list[str | Path], text: str = "") -> str:
    """The output of a program that has to succeed."""
    done = subprocess.run(
        command, input=text, capture_output=True, text=True, timeout=PATIENCE_SECONDS
    )
    if done.returncode != 0:
        raise subprocess.SubprocessError(f"{command[0]}: {done.stderr.strip()[-300:]}")
    return done.stdout


def _last_number(pattern: str, text: str) -> int | None:
    found = re.findall(pattern, text, re.MULTILINE)
    return int(found[-1]) if found else None


def _last_objective(pattern: str, text: str) -> float | None:
    found = re.findall(pattern, text, re.MULTILINE)
    return objective_in(found[-1]) if found else None


def _read_competition_lines(text: str, run: Run) -> None:
    statuses = re.findall(r"^s ([A-Z ]*[A-Z])", text, re.MULTILINE)
    run.status = XCSP3_STATUSES.get(statuses[-1], "unknown") if statuses else "unknown"
    run.objective = _last_objective(r"^o (-?\d[\d.e+-]*)", text)
    if run.objective is not None and run.status == "unknown":
        run.status = "satisfiable"
    run.solutions = int(run.status in ("optimal", "satisfiable"))
    run.failures = _last_number(r"^c failures=(\d+)", text)


def _unpacked(source: Path, scratch: Path) -> Path:
    """The peers read no compressed files."""
    unpack = {".xz": lzma.decompress, ".lzma": lzma.decompress, ".gz": gzip.decompress}
    if source.suffix not in unpack:
        return source
    (scratch / source.stem).write_bytes(unpack[source.suffix](source.read_bytes()))
    return scratch / source.stem


def timed(command: list[str], run: Run, scratch: Path, grace: float = 2) -> str:
    """Fills in the run's costs, and gives what the solver printed."""
    usage, output, errors = (scratch / name for name in ("usage", "output", "errors"))
    # Measured from here, a child's peak memory would include this interpreter's.
    if meter := shutil.which("time"):
        command = [meter, "-q", "-f", "%U %S %M", "-o", str(usage), *command]
    with output.open("w") as out, errors.open("w") as err:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=out, stderr=err, start_new_session=True)

        def kill() -> None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        timer = threading.Timer(run.limit * 1.2 + grace, kill)
        timer.start()
        status = process.wait()
        run.seconds = time.perf_counter() - start
        timer.cancel()
    if usage.exists() and len(fields := usage.read_text().split()) == 3:
        run.cpu_seconds, run.peak_kib = float(fields[0]) + float(fields[1]), int(fields[2])
    if status == -signal.SIGKILL:
        run.note = "killed for overrunning the limit"
    elif status != 0:
        cause = errors.read_text(errors="replace").strip()[-300:]
        raise subprocess.SubprocessError(f"exit status {status}: {cause}")
    return re.sub(r"\x1b\[[\d;]*m", "", output.read_text(errors="replace"))


@dataclass(frozen=True)
class Race:
    peers: Peers
    cache: Path
    seconds: float
    checked: list[str]  # the solvers whose solutions get the outside check
    translated: bool = False  # tauten gets the model that CP-SAT gets for an XCSP3 file

    def run(self, solver: Solver, instance: Instance) -> Run:
        run = Run(instance.expected, solver.name, self.seconds)
        play, check = {
            "xcsp3": (self._run_xcsp3, self._ask_ace),
            "linear": (self._run_linear, self._ask_highs),
        }.get(instance.kind, (self._run_flat, self._ask_gecode))
        if self.translated and instance.kind == "xcsp3" and solver.family == "tauten":
            play, check = self._run_translated, self._ask_cp_sat
        with tempfile.TemporaryDirectory() as scratch:
            try:
                solution = play(solver, instance, run, Path(scratch))
            except (OSError, subprocess.SubprocessError) as error:
                run.status, run.note = "error", str(error)
                return run
            try:
                if solution and solver.family in self.checked:
                    check(instance, solution, run, Path(scratch))
            except (OSError, subprocess.SubprocessError) as error:
                run.note = f"the outside check failed: {error}"
        return run

    def _limit(self, solver: Solver) -> list[str]:
        milliseconds = round(self.seconds * 1000)
        return [f"-t={milliseconds}"] if solver.name == "ace" else ["-t", str(milliseconds)]

    def _run_xcsp3(self, solver: Solver, instance: Instance, run: Run, scratch: Path) -> str:
        if solver.family != "cp-sat":
            flags = [*solver.flags["xcsp3"], *self._limit(solver)]
            text = timed([*solver.command, str(instance.files[0]), *flags], run, scratch)
        elif (model := self.convert(instance)).stat().st_size > 0:
            command = [*solver.command, "solve", str(model), str(self.seconds)]
            command += solver.flags["xcsp3"]
            text = timed(command, run, scratch, CONVERSION_SECONDS)
            run.seconds = float(text.partition("c seconds=")[2] or run.seconds)
        else:
            run.status = "unread"
            return ""
        _read_competition_lines(text, run)
        values = " ".join(re.findall(r"^v (.*)", text, re.MULTILINE))
        solutions = re.findall(r"<instantiation.*?</instantiation>", values)
        return solutions[-1] if solutions else ""

    def _run_linear(self, solver: Solver, instance: Instance, run: Run, scratch: Path) -> str:
        source, flags = str(_unpacked(instance.files[0], scratch)), solver.flags["linear"]
        if solver.family != "tauten":
            command = [*solver.command, "solve", source, str(self.seconds), *flags]
            text = timed(command, run, scratch, CONVERSION_SECONDS)
            run.seconds = float(text.partition("c seconds=")[2] or run.seconds)
            _read_competition_lines(text, run)
            return ""
        return self._run_for_sol(solver, source, run, scratch)

    def _run_translated(self, solver: Solver, instance: Instance, run: Run, scratch: Path) -> str:
        if (model := self.convert(instance)).stat().st_size == 0:
            run.status = "unread"
            return ""
        return self._run_for_sol(solver, str(model.with_suffix(".pb")), run, scratch)

    def _run_for_sol(self, solver: Solver, source: str, run: Run, scratch: Path) -> str:
        flags = [*solver.flags["linear"], *self._limit(solver)]
        text = timed([*solver.command, source, *flags], run, scratch)
        run.status = "".join(re.findall(r"^# Status = (\w+)", text, re.MULTILINE)) or "unknown"
        run.objective = _last_objective(r"^# Objective value = (\S+)", text)
        run.solutions = int(run.status in ("optimal", "satisfiable"))
        run.failures = _last_number(r"^# failures=(\d+)", text)
        return text if run.solutions else ""

    def _run_flat(self, solver: Solver, instance: Instance, run: Run, scratch: Path) -> str:
        flat = self._flatten(solver, instance)
        goal = instance.expected.goal
        # With -a, a solver that has to be killed has still shown its best.
        flags = [*solver.flags[instance.kind], *(["-a"] if goal in ("min", "max") else [])]
        text = timed([*solver.command, *flags, *self._limit(solver), str(flat)], run, scratch)
        run.solutions = text.count(SEPARATOR)
        run.failures = _last_number(r"^%%%mzn-stat:? failures=(\d+)", text)
        if "=====UNSATISFIABLE=====" in text:
            run.status = "unsatisfiable"
        elif "==========\n" in text and goal != "sat":
            run.status = "enumerated" if goal == "all" else "optimal"
        elif run.solutions > 0:
            run.status = "satisfiable"
        if run.solutions == 0 or goal == "all":
            return ""
        last = re.sub(r"(?m)^%.*\n", "", text.rsplit(SEPARATOR, 2)[-2]) + SEPARATOR
        data = _tool(["minizinc", "--ozn-file", flat.with_suffix(".ozn")], last)
        run.objective = _last_number(r"^_objective = (-?\d+)", data)
        return re.sub(r"(?m)^(_objective = .*|-{10})\n", "", data) + "\n"

    def convert(self, instance: Instance) -> Path:
        """CP-SAT's model as text, cached; empty if CPMpy cannot make it, or not in time.

        The binary form lies beside it.
        """
        digest = hashlib.sha256(instance.files[0].read_bytes()).hexdigest()[:12]
        model = self.cache / "cp-sat" / f"{instance.expected.name}-{digest}.pbtxt"
        if not model.exists():
            model.parent.mkdir(parents=True, exist_ok=True)
            draft = model.with_suffix(f".{os.getpid()}.pbtxt")
            try:
                command = [*_script("race_cpsat.py"), "convert", str(instance.files[0]), str(draft)]
                subprocess.run(command, capture_output=True, timeout=CONVERSION_SECONDS, check=True)
                draft.with_suffix(".pb").replace(model.with_suffix(".pb"))
            except subprocess.SubprocessError:
                draft.write_text("")
            draft.replace(model)
        return model

    def _flatten(self, solver: Solver, instance: Instance) -> Path:
        """Cached under a digest of the model, its data and the solver's library."""
        sources = [*instance.files, *sorted(instance.files[0].parent.glob("*.mzn"))]
        configuration = Path(solver.configuration)
        if configuration.is_file():
            for library in re.findall(r'"mznlib":\s*"(.+?)"', configuration.read_text()):
                sources += sorted((configuration.parent / library).rglob("*.mzn"))
        digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
        flat = self.cache / solver.family / f"{instance.expected.name}-{digest}.fzn"
        if not flat.exists():
            flat.parent.mkdir(parents=True, exist_ok=True)
            draft = flat.with_suffix(f".{os.getpid()}.fzn")
            outputs: list[str | Path] = ["--fzn", draft, "--ozn", flat.with_suffix(".ozn")]
            if instance.kind == "minizinc":
                outputs += ["--output-mode", "dzn", "--output-objective"]
            _tool(["minizinc", "-c", "--solver", solver.configuration, *outputs, *instance.files])
            draft.replace(flat)
        return flat

    def _ask_ace(self, instance: Instance, solution: str, run: Run, scratch: Path) -> None:
        if not self.peers.ace:
            return
        (scratch / "solution.xml").write_text(solution)
        checker = ["java", "-cp", self.peers.ace, "org.xcsp.parser.callbacks.SolutionChecker"]
        verdict = _tool([*checker, instance.files[0], scratch / "solution.xml"])
        if "INVALID" in verdict:
            run.outside, run.note = "rejected", " ".join(verdict.split())[-300:]
        elif re.search(r"^OK\b", verdict, re.MULTILINE):
            cost = _last_number(r"^OK\s+(-?\d+)", verdict)
            run.outside = "confirmed" if cost in (None, run.objective) else "rejected"

    def _ask_cp_sat(self, instance: Instance, solution: str, run: Run, scratch: Path) -> None:
        (scratch / "solution.sol").write_text(solution)
        checker = [*_script("race_cpsat.py"), "check"]
        self._note_verdict(_tool([*checker, self.convert(instance), scratch / "solution.sol"]), run)

    def _ask_highs(self, instance: Instance, solution: str, run: Run, scratch: Path) -> None:
        if not self.peers.highs:
            return
        (scratch / "solution.sol").write_text(solution)
        source = _unpacked(instance.files[0], scratch)
        self._note_verdict(
            _tool([*self.peers.highs, "check", source, scratch / "solution.sol"]), run
        )

    def _note_verdict(self, verdict: str, run: Run) -> None:
        cost = _last_objective(r"^OK (\S+)", verdict)
        agrees = cost is not None and run.objective in (None, cost)
        run.outside, run.note = ("confirmed", run.note) if agrees else ("rejected", verdict.strip())

    def _ask_gecode(self, instance: Instance, solution: str, run: Run, scratch: Path) -> None:
        (scratch / "solution.dzn").write_text(solution)
        flags = ["--output-mode", "dzn", "--output-objective", "--allow-multiple-assignments"]
        checker = ["minizinc", "--solver", self.peers.gecode, "-t", "60000", *flags]
        verdict = _tool([*checker, *instance.files, scratch / "solution.dzn"])
        objective = _last_number(r"^_objective = (-?\d+)", verdict)
        if "=====UNSATISFIABLE=====" in verdict:
            run.outside = "rejected"
        elif SEPARATOR in verdict:
            # Variables that the model does not print are still open, so Gecode may do better.
            cost = instance.expected.cost
            if objective is None or run.objective is None or cost(objective) <= cost(run.objective):
                run.outside = "confirmed"
            elif "==========" in verdict:
                run.outside, run.note = "rejected", f"Gecode makes the objective {objective}"

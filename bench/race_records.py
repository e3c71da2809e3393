"""What a race reads and keeps: the instances of a corpus folder, and the raw results."""

import csv
import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal

Kind = Literal["same-tree", "minizinc", "xcsp3", "linear"]

# A solver may take this long past its limit to print and exit.
SLACK_SECONDS = 0.2

# After a solver's name, this names the same solver with two threads.
TWO_THREADS = "-p2"

# CP-SAT's whole portfolio needs eight workers. Under this name they share one core, and
# with TWO_THREADS after it they have the whole machine.
EIGHT_WORKERS = "cp-sat-w8"


def family_of(solver: str) -> str:
    name = solver.removesuffix(TWO_THREADS)
    return "cp-sat" if name == EIGHT_WORKERS else name


def objective_in(text: str) -> float:
    """Reads an integer exactly. Anything else is rounded, since solvers differ in the last bits."""
    if text.lstrip("-").isdigit():
        return int(text)
    value = float(f"{float(text):.11g}")
    return round(value) if abs(value - round(value)) < 1e-6 else value


@dataclass(frozen=True)
class Expected:
    suite: str
    name: str
    goal: str  # sat, min or max; all, to enumerate
    status: str = "unknown"
    objective: float | None = None
    solutions: int | None = None
    failures: int | None = None

    def cost(self, objective: float) -> float:
        """Lower is better."""
        return -objective if self.goal == "max" else objective


@dataclass(frozen=True)
class Instance:
    kind: Kind
    files: list[Path]
    expected: Expected


@dataclass
class Run:
    expected: Expected
    solver: str
    limit: float
    status: str = "unknown"  # or satisfiable, optimal, unsatisfiable, enumerated, unread, error
    objective: float | None = None
    solutions: int = 0
    failures: int | None = None
    seconds: float = 0
    cpu_seconds: float | None = None
    peak_kib: int | None = None
    outside: str = "unchecked"  # or confirmed, rejected
    note: str = ""

    @property
    def closed(self) -> bool:
        solved = self.status == "satisfiable" and self.expected.goal == "sat"
        proved = self.status in ("optimal", "unsatisfiable", "enumerated")
        return (solved or proved) and self.seconds <= self.limit + SLACK_SECONDS


def _instance(folder: Path, row: dict[str, str]) -> Instance:
    def number(column: str) -> int | None:
        return None if row.get(column, "-") == "-" else int(row[column])

    suite = folder.resolve().name
    sources = [row[column] for column in ("model", "data") if row.get(column, "-") != "-"]
    if "failures" in row:
        tree = Expected(
            suite,
            Path(sources[-1]).stem,
            "all",
            solutions=number("solutions"),
            failures=number("failures"),
        )
        return Instance("same-tree", [folder / source for source in sources], tree)
    if "goal" not in row:
        raise ValueError(f"{folder} holds no MiniZinc, XCSP3 or MPS instances")
    name = row["name"].split(".xml")[0].split(".mps")[0]
    objective = None if row.get("objective", "-") == "-" else objective_in(row["objective"])
    expected = Expected(suite, name, row["goal"], row["status"], objective)
    if sources:
        return Instance("minizinc", [folder / name / source for source in sources], expected)
    return Instance(
        "linear" if ".mps" in row["name"] else "xcsp3", [folder / row["name"]], expected
    )


def read_corpus(folder: Path) -> list[Instance]:
    with (folder / "expected.tsv").open(encoding="utf-8-sig") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    # tauten refuses the continuous columns of a mixed program.
    return [_instance(folder, row) for row in rows if row.get("kind") != "mixed"]


def merged(runs: list[Run]) -> list[Run]:
    """The last run of a solver on an instance counts."""
    return list({(run.expected.suite, run.expected.name, run.solver): run for run in runs}.values())


def load_runs(path: Path) -> list[Run]:
    try:
        rows = json.loads(path.read_bytes())["runs"]
        return [Run(**{**row, "expected": Expected(**row["expected"])}) for row in rows]
    except (KeyError, TypeError, ValueError) as error:
        raise ValueError(f"{path} holds no results of a race ({error})") from error


def save_runs(path: Path, runs: list[Run]) -> None:
    draft = path.with_name(path.name + ".part")
    draft.write_text(json.dumps({"runs": [asdict(run) for run in runs]}, indent=1))
    draft.replace(path)

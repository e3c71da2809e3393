import fcntl
import json
import os
import re
import shutil
import signal
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from clusters_models import queens
from clusters_replay import Network, read_cubes, replay
from command import (
    EXAMPLES,
    MINIZINC_VERSION,
    PATIENCE,
    CommandTest,
    market_split,
    needs_minizinc,
    xcsp3,
)

HERE = Path(__file__).parent
QUEENS = {8: 92, 10: 724, 11: 2680, 12: 14200, 13: 73712, 14: 365596, 15: 2279184}


def await_checkpoint(
    path: Path, process: subprocess.Popen[str], wanted: Callable[[str], object]
) -> bool:
    """False if the process ends first."""
    deadline = time.monotonic() + PATIENCE
    while process.poll() is None:
        if path.exists() and wanted(path.read_text()):
            return True
        if time.monotonic() > deadline:
            raise TimeoutError(path)
        time.sleep(0.005)
    return False


def is_midway(checkpoint: str) -> bool:
    return "\ncount 0\n" not in checkpoint and "\nopen " in checkpoint


class Checkpoints(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.saved = self.folder / "saved"
        self.saving = ["--checkpoint", str(self.saved)]
        self.resuming = [*self.saving, "--resume"]
        self.queens = self.file("queens.xml", queens(8))

    def test_resuming_clears_only_what_killed_runs_left(self) -> None:
        self.tauten("count", self.queens, *self.saving)
        # A run that is killed while it has a report open leaves the same kind of file.
        hard = self.file("hard.fzn", market_split(optimise=True))
        runs = [self.start("solve", "-v", hard, "--report", self.folder / k) for k in "ab"]
        for run in runs:
            self.assertTrue(any("best" in line for line in run.stderr))
        dead, live = (run.pid for run in runs)
        runs[0].kill()
        runs[0].wait()
        with (self.folder / f".tauten-{live}-0.tmp").open() as theirs:
            self.assertRaises(BlockingIOError, fcntl.flock, theirs, fcntl.LOCK_EX | fcntl.LOCK_NB)
        for name in ("saved.tmp", ".tauten-notes.tmp", f".tauten-{dead}-0.tmp~", ".tauten-"):
            self.file(name, "the user's")
        (self.folder / f".tauten-{dead}-1.tmp").symlink_to(hard)
        self.file(f".tauten-{os.getpid()}-0.tmp", "of a live run that takes no lock")
        with self.file(f".tauten-{dead}-2.tmp", "of a run on another machine").open() as far:
            fcntl.flock(far, fcntl.LOCK_EX)
            before = set(self.folder.iterdir())
            self.assertEqual(self.tauten("count", self.queens, *self.resuming).stdout, "92\n")
        removed = before - set(self.folder.iterdir())
        self.assertEqual(removed, {self.folder / f".tauten-{dead}-0.tmp"})

    def test_files_of_version_1_stay_readable(self) -> None:
        # In both, the solutions that are still open are those of `rest` below.
        problem = HERE / "version1" / "queens.xml"
        shutil.copy(HERE / "version1" / "count.checkpoint", self.saved)
        self.assertEqual(self.json("count", problem, *self.resuming)["count"], "92")
        shutil.copy(HERE / "version1" / "list.checkpoint", self.saved)
        printed = self.tauten("solve", "-a", "-p", "2", problem, *self.resuming).stdout
        everything = re.findall(
            r"<values> (.*) </values>", self.tauten("solve", "-a", problem).stdout
        )
        rest = [row for row in everything if row[0] in "23" or (row[0] == "4" and row[2] != "0")]
        self.assertCountEqual(re.findall(r"<values> (.*) </values>", printed), rest)
        self.assertIn("d FOUND SOLUTIONS 92\nd COMPLETE", printed)

    def test_an_optimisation_of_version_1_goes_on(self) -> None:
        # It was stopped with a ruler that is not the shortest. Presolve merges each y with its x.
        shutil.copy(HERE / "version1" / "best.checkpoint", self.saved)
        printed = self.tauten("solve", HERE / "version1" / "ruler.xml", *self.resuming).stdout
        lengths = [int(length) for length in re.findall(r"(?m)^o (\d+)$", printed)]
        stored = re.findall(
            r"(?m)^solution (.*)$", (HERE / "version1" / "best.checkpoint").read_text()
        )
        self.assertEqual((lengths[0], lengths[-1]), (int(stored[0].split()[-1]), 34))
        self.assertGreater(lengths[0], 34)
        self.assertIn("s OPTIMUM FOUND", printed)

    @needs_minizinc
    def test_minizinc_files_of_the_first_library_stay_readable(self) -> None:
        # A checkpoint belongs to one version of the compiler. Each of these was stopped midway.
        folder = HERE / "version1" / ("minizinc-" + ".".join(map(str, MINIZINC_VERSION)))
        if not folder.exists():
            self.skipTest("no checkpoint was made with this version of MiniZinc")
        model = HERE / "version1" / "teams.mzn"
        listing = ["solve", "-a", "--summary", "-s", model]
        for name, flags, expected in (
            ("text", [], "solutions=138420\n"),
            ("list", ["--json"], '"solutions": 138420,'),
            ("assumed", ["--json", "--assume", "lead=red"], '"solutions": 69210,'),
        ):
            self.assertTrue(is_midway((folder / f"{name}.checkpoint").read_text()))
            shutil.copy(folder / f"{name}.checkpoint", self.saved)
            self.assertIn(expected, self.tauten(*listing, *flags, *self.resuming).stdout)
        self.assertEqual(self.json("count", model)["count"], "138420")
        other = self.file("other.mzn", model.read_text() + "constraint queen[1] != 2;")
        shutil.copy(folder / "text.checkpoint", self.saved)
        refusal = self.tauten("solve", "-a", other, *self.resuming, status=1).stderr
        self.assertIn("of another input", refusal)

    def test_a_finished_run_resumes_to_its_answer(self) -> None:
        for command in (["count"], ["solve"], ["solve", "-a"], ["solve", "-n", "5"]):
            for problem in (self.queens, EXAMPLES / "schedule.xml", EXAMPLES / "colouring.xml"):
                plain = self.json(*command, problem)
                for flags in (self.saving, self.resuming):
                    answer = self.json(*command, problem, *flags)
                    for key in ("status", "complete", "count", "objective", "bound"):
                        self.assertEqual(answer.get(key), plain.get(key), (command, problem))
                self.saved.unlink()

    def test_an_interrupted_list_goes_on_where_it_was(self) -> None:
        endless = self.file("a.xml", xcsp3('<array id="x" size="[60]"> 0..9 </array>', ""))
        rows: list[str] = []
        # Only some of the signals arrive while a solution is being reported.
        for threads, flags in (
            ("3", self.saving),
            *[("1", self.resuming), ("2", self.resuming)] * 15,
        ):
            process = self.start("solve", "-a", "-p", threads, endless, *flags)
            assert process.stdout is not None
            first = process.stdout.readline()
            process.send_signal(signal.SIGINT)
            printed = first + process.stdout.read()
            self.assertEqual(process.wait(), 0)
            rows += re.findall(r"<values>.*</values>", printed)
            self.assertIn(f"d FOUND SOLUTIONS {len(set(rows))}\nd INCOMPLETE", printed)
        self.assertEqual(len(rows), len(set(rows)))

    def test_the_best_solution_outlives_a_kill(self) -> None:
        problem = self.file("a.fzn", market_split(optimise=True))
        process = self.start("solve", problem, *self.saving, "--checkpoint-seconds", "0.02")
        self.assertTrue(await_checkpoint(self.saved, process, lambda text: "solution" in text))
        process.kill()
        process.wait()
        gap = re.findall(r"(?m)^solution .* (\d+)$", self.saved.read_text())[0]
        process = self.start("solve", "-i", "-p", "2", problem, *self.resuming)
        assert process.stdout is not None
        self.assertEqual(process.stdout.readline(), f"gap = {gap};\n")

    def refused(self, cause: str, *arguments: str | Path) -> None:
        before = self.saved.read_bytes()
        run = self.tauten(*arguments, status=1)
        self.assertRegex(run.stderr, f"^tauten: error: {re.escape(str(self.saved))}.*{cause}")
        self.assertEqual((run.stdout, self.saved.read_bytes()), ("", before))

    def test_what_does_not_fit_is_refused_and_left_alone(self) -> None:
        self.tauten("count", self.queens, *self.saving)
        self.refused("add --resume", "count", self.queens, *self.saving)
        self.refused("another input", "count", self.file("b", queens(9)), *self.resuming)
        self.refused("of 'count', not of 'solve -a'", "solve", "-a", self.queens, *self.resuming)
        self.refused("--assume x", "count", "--assume", "x[0]=1", self.queens, *self.resuming)
        self.assertEqual(self.tauten("count", "-", *self.resuming, input=queens(8)).stdout, "92\n")
        text = self.saved.read_text()
        for changed, cause in (
            (text.replace("count 92", "count 93"), "damaged"),
            (text[:-5], "damaged"),
            (text.replace("checkpoint 1", "checkpoint 2"), "version 2"),
            ("", "not a checkpoint"),
        ):
            self.saved.write_text(changed)
            self.refused(cause, "count", self.queens, *self.resuming)

    def test_a_file_that_is_missing_or_cannot_be_written(self) -> None:
        run = self.tauten("count", self.queens, *self.resuming, status=1)
        self.assertIn("no checkpoint to resume", run.stderr)
        run = self.tauten("count", self.queens, "--checkpoint", self.saved / "a", status=1)
        self.assertIn("cannot write", run.stderr)

    def test_what_is_not_covered_is_refused_by_name(self) -> None:
        unbounded = self.file("a.fzn", "var int: x :: output_var;\nsolve satisfy;\n")
        for status, *arguments in (
            (2, "solve", EXAMPLES / "meeting.csv"),
            (2, "solve", EXAMPLES / "channels.wcsp"),
            (2, "count", EXAMPLES / "frost.uai"),
            (2, "explain", self.queens),
            (2, "solve", "--no-learning", self.queens),
            (2, "solve", "--report", self.folder / "page", self.queens),
            (1, "solve", unbounded),
        ):
            self.assertIn(
                "--checkpoint", self.tauten(*arguments, *self.saving, status=status).stderr
            )
            self.assertFalse(self.saved.exists())

    @needs_minizinc
    def test_minizinc_with_its_data(self) -> None:
        model, data = EXAMPLES / "queens.mzn", EXAMPLES / "queens.dzn"
        first = self.tauten("count", model, data, *self.saving).stdout
        self.assertEqual(self.tauten("count", model, data, *self.resuming).stdout, first)
        self.refused("another input", "count", model, self.file("b.dzn", "n = 5;"), *self.resuming)


class Threads(CommandTest):
    def test_lockstep_repeats_the_output(self) -> None:
        path = self.file("a.xml", queens(10))
        first, second, alone = (
            self.tauten("solve", "-a", "--deterministic", "-p", threads, path).stdout
            for threads in "331"
        )
        self.assertEqual(first, second)
        self.assertCountEqual(first.splitlines(), alone.splitlines())

    def test_the_log_of_cubes_can_be_replayed(self) -> None:
        for size in range(10, 16):
            run = self.tauten("count", "-v", "--json", "-p", "8", "-", input=queens(size))
            self.assertEqual(json.loads(run.stdout)["count"], str(QUEENS[size]))
            cubes = read_cubes(run.stderr)
            if len(cubes) > 1 and all(cube.size for cube in cubes.values()):
                break
        free = Network(latency=0, bandwidth=float("inf"), service=0)
        work = sum(cube.seconds for cube in cubes.values())
        self.assertAlmostEqual(replay(cubes, 1, free).seconds, work)
        self.assertLess(replay(cubes, 7, free).seconds, work)
        self.assertGreater(replay(cubes, 7, Network()).seconds, work / 7)

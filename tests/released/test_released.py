"""What was written against the last release works unchanged, as git history has it.

scripts/test runs this with the package installed. The checkpoints that the release wrote are in
tests/clusters/version1, and are resumed by tests/clusters/test_checkpoints.py.
"""

import os
import subprocess
import sys
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TAUTEN_BUILD", ROOT / "build"))
RELEASE = "b4683b4"

# The release's tests expect an error from these calls, which now do what was asked.
LIFTED_REFUSALS = {
    "test_modelling.py": (", [1], tn.all_different(x)):", ", [1]):"),
    "test_solving.py": ("model.solve, threads=0)", "model.solve, threads=-1)"),
}

PROJECT = """
cmake_minimum_required(VERSION 3.25)
project(released CXX)
find_package(tauten REQUIRED)
function(tauten_warnings target)
endfunction()
enable_testing()
add_subdirectory(examples)
"""


class Released(unittest.TestCase):
    def setUp(self):
        paths = ("README.md", "docs", "examples", "tests/python")
        archive = subprocess.run(
            ["git", "-C", ROOT, "archive", RELEASE, *paths], capture_output=True
        )
        if archive.returncode != 0:
            self.skipTest(f"this checkout lacks the history with commit {RELEASE}")
        self.folder = Path(self.enterContext(TemporaryDirectory()))
        subprocess.run(["tar", "-x", "-C", self.folder], input=archive.stdout, check=True)

    def call(self, *command):
        run = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, timeout=900)
        self.assertEqual(run.returncode, 0, f"{command}\n{run.stdout[-4000:]}{run.stderr[-8000:]}")
        return run.stdout + run.stderr

    def test_its_examples_compile_and_print_the_same(self):
        (self.folder / "CMakeLists.txt").write_text(PROJECT)
        prefix = self.folder / "prefix"
        self.call("cmake", "--install", BUILD, "--prefix", prefix)
        self.call("cmake", "-S", ".", "-B", "build", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
        self.call("cmake", "--build", "build")
        self.assertIn("0 tests failed out of 7", self.call("ctest", "--test-dir", "build"))

    def test_its_python_tests_and_manual_pass(self):
        for name, (refused, still_refused) in LIFTED_REFUSALS.items():
            path = self.folder / "tests/python" / name
            self.assertEqual(path.read_text().count(refused), 1)
            path.write_text(path.read_text().replace(refused, still_refused))
        printed = self.call(
            sys.executable, "-B", "-m", "unittest", "discover", "-s", "tests/python"
        )
        self.assertRegex(printed, r"Ran [1-9][0-9]+ tests")

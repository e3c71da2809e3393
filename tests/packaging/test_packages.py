"""Installs tauten each way that installing.md gives, outside the checkout, and runs the main job.

scripts/check leaves out those that build everything again or need root: name them on the command
line. docs/internals/development.md lists them.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import unittest
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
EXAMPLES = ROOT / "examples"
SOLVING = "import tauten; print(tauten.load('schedule.xml').solve().objective)"
DEPENDENCIES = ("EXPAT", "fmt", "hwy", "LibLZMA", "Protobuf", "ZLIB", "CLI11", "nlohmann_json")


def built_wheel():
    [wheel] = (ROOT / "build-wheel").glob("tauten-*.whl")
    return wheel


class Outside(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(TemporaryDirectory()))
        self.environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}

    def call(self, *command):
        run = subprocess.run(
            command,
            cwd=self.folder,
            env=self.environment,
            capture_output=True,
            text=True,
            timeout=1800,
        )
        self.assertEqual(run.returncode, 0, f"{command}\n{run.stdout[-4000:]}{run.stderr[-8000:]}")
        return run.stdout

    def check_command(self, prefix):
        tauten = prefix / "bin" / "tauten"
        for name in ("schedule.xml", "queens.mzn", "queens.dzn"):
            shutil.copy(EXAMPLES / name, self.folder)
        self.assertEqual(
            json.loads(self.call(tauten, "solve", "--json", "schedule.xml"))["objective"], 9
        )
        if corpus := os.environ.get("TAUTEN_CORPUS"):
            problem = Path(corpus) / "xcsp3-conformance" / "driverlogw-09.xml.lzma"
            left = self.call(tauten, "propagate", "--algorithm", "ac3", "--json", problem)
            self.assertEqual(json.loads(left)["size"], 2710)
            self.assertIn("s SATISFIABLE", self.call(tauten, "solve", problem))
        self.environment["MZN_SOLVER_PATH"] = str(prefix / "share" / "minizinc" / "solvers")
        for front in ([tauten, "solve"], ["minizinc", "--solver", "tauten"]):
            self.assertIn("rows: [2, 4, 6, 1, 3, 5]", self.call(*front, "queens.mzn", "queens.dzn"))
        self.assertTrue((prefix / "share" / "man" / "man1" / "tauten.1").exists())
        script = prefix / "share" / "bash-completion" / "completions" / "tauten"
        for words, expected in (
            ("ex", "explain"),
            ("explain --w", "--why"),
            ("propagate --algorithm ex", "exact"),
        ):
            typed = f"COMP_WORDS=(tauten {words}); COMP_CWORD={len(words.split())}"
            completing = f'source "$0"; {typed}; _tauten "$1"; echo "${{COMPREPLY[@]}}"'
            self.assertEqual(self.call("bash", "-c", completing, script, tauten).strip(), expected)

    def check_consumer(self, *settings, kernel_only=False):
        project = Path(self.enterContext(TemporaryDirectory()))
        name = "shortest_paths" if kernel_only else "own_propagator"
        shutil.copy(Path(__file__).with_name("consumer") / "CMakeLists.txt", project)
        shutil.copy(EXAMPLES / f"{name}.cpp", project)
        if kernel_only:
            hidden = (f"-DCMAKE_DISABLE_FIND_PACKAGE_{each}=ON" for each in DEPENDENCIES)
            settings = (*settings, "-DTAUTEN_KERNEL_ONLY=ON", *hidden)
        self.call("cmake", "-S", project, "-B", project / "build", "-G", "Ninja", *settings)
        self.call("cmake", "--build", project / "build")
        self.assertEqual(
            self.call(project / "build" / "program"), (EXAMPLES / f"{name}.out").read_text()
        )

    def install_python(self, *requirements, base=sys.executable):
        self.call(base, "-m", "venv", "env")
        python = self.folder / "env" / "bin" / "python"
        self.call(python, "-m", "pip", "install", "--no-compile", *requirements)
        self.check_command(self.folder / "env")
        return python

    def fetching(self):
        revision = self.call("git", "-C", ROOT, "rev-parse", "HEAD").strip()
        return f"-DSOURCE={ROOT.as_uri()}", f"-DREVISION={revision}"


class Wheel(Outside):
    def test_it_needs_no_extras(self):
        python = self.install_python(built_wheel())
        self.assertEqual(self.call(python, "-c", SOLVING), "9\n")
        self.assertEqual(len(list(self.folder.glob("env/lib/*/site-packages/tauten/py.typed"))), 1)
        with self.assertRaisesRegex(AssertionError, r"needs OR-Tools: run pip install"):
            self.call(python, "-c", "import tauten.cpsat")

    def test_it_registers_with_minizinc(self):
        python = self.install_python(built_wheel())
        del self.environment["MZN_SOLVER_PATH"]
        self.environment["HOME"] = str(self.folder)
        self.call(python.with_name("tauten"), "--register-minizinc")
        printed = self.call("minizinc", "--solver", "tauten", "queens.mzn", "queens.dzn")
        self.assertIn("rows: [2, 4, 6, 1, 3, 5]", printed)

    def test_it_is_manylinux_and_has_the_licences_of_its_libraries(self):
        [tag] = re.findall(r"manylinux_\w+", built_wheel().name)
        verdict = " ".join(
            self.call(ROOT / "build-venv/bin/auditwheel", "show", built_wheel()).split()
        )
        self.assertIn(f'consistent with the following platform tag: "{tag}"', verdict)
        names = "\n".join(zipfile.ZipFile(built_wheel()).namelist())
        for part in ("libs/libgmp", "gmp.txt", "libs/libprotobuf", "protobuf.txt", "LGPL-3"):
            self.assertIn(part, names)


class OtherPythons(Outside):
    def check(self, requirement):
        prefix = self.folder / "conda"
        self.call("micromamba", "create", "-y", "-p", prefix, "-c", "conda-forge", requirement)
        wheel = ROOT / self.call(ROOT / "scripts/wheel", prefix / "bin/python").splitlines()[-1]
        python = self.install_python(
            f"{wheel}[cpmpy,cpsat,pandas,plot]", base=prefix / "bin/python"
        )
        runner = Path(__file__).with_name("run_unittest.py")
        self.call(python, "-B", runner, "discover", "-s", ROOT / "tests/python")

    def test_the_oldest(self):
        self.check("python=3.10")

    def test_the_newest(self):
        self.check("python")


class BareDebian(Outside):
    def test_the_wheel_installs_and_solves(self):
        root, wheels = self.folder / "root", self.folder / "root/wheels"
        mirror = re.findall(
            r"'(\S+?)/pool/", self.call("apt-get", "download", "--print-uris", "bash")
        )
        self.call(
            "debootstrap", "--variant=minbase", "--include=python3-venv", "bookworm", root, *mirror
        )
        self.call(sys.executable, "-m", "pip", "download", "--dest", wheels, built_wheel())
        shutil.copy(EXAMPLES / "schedule.xml", root)
        self.assertFalse([*root.glob("usr/lib/*/libprotobuf*"), *root.glob("usr/lib/*/libfmt*")])
        self.environment = {"PATH": "/env/bin:/usr/sbin:/usr/bin"}
        for command in ("python3 -m venv /env", "pip install --no-index -f /wheels tauten"):
            self.call("chroot", root, *command.split())
        self.assertEqual(self.call("chroot", root, "python", "-c", SOLVING), "9\n")
        self.assertIn(
            "s OPTIMUM FOUND", self.call("chroot", root, "tauten", "solve", "schedule.xml")
        )


class CMakePackage(Outside):
    def test_one_error_names_all_missing_packages(self):
        hidden = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{each}=ON" for each in ("fmt", "hwy")]
        with self.assertRaisesRegex(AssertionError, "apt-get install libfmt-dev libhwy-dev\n"):
            self.call("cmake", "-S", ROOT, "-B", "build", "-G", "Ninja", *hidden)

    def test_find_package(self):
        prefix = self.folder / "prefix"
        self.call("cmake", "--install", BUILD, "--prefix", prefix)
        self.check_command(prefix)
        self.check_consumer(f"-DCMAKE_PREFIX_PATH={prefix}")
        self.check_consumer(f"-DCMAKE_PREFIX_PATH={prefix}", kernel_only=True)

    @unittest.skipUnless((ROOT / ".git").exists(), "this is no git checkout")
    def test_fetching_the_kernel(self):
        self.check_consumer(*self.fetching(), kernel_only=True)

    def test_the_manual_shows_this_consumer(self):
        consumer = " ".join(
            Path(__file__).with_name("consumer").joinpath("CMakeLists.txt").read_text().split()
        )
        blocks = re.findall(
            r"(?ms)^```cmake\n(.*?)^```$", (ROOT / "docs/start/installing.md").read_text()
        )
        self.assertTrue(blocks)
        for line in "".join(blocks).splitlines():
            self.assertIn(line, consumer)


class FromGit(Outside):
    def test_pip(self):
        python = self.install_python(f"git+{ROOT.as_uri()}")
        self.assertEqual(self.call(python, "-c", SOLVING), "9\n")

    @unittest.skipUnless((ROOT / ".git").exists(), "this is no git checkout")
    def test_fetch_content(self):
        self.check_consumer(
            *self.fetching(), "-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=16"
        )


class DebianPackage(Outside):
    def test_it_installs_and_goes(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        [package] = self.folder.glob("tauten_*.deb")
        self.call("dpkg", "--install", package)
        self.addCleanup(self.call, "dpkg", "--purge", "tauten")
        self.assertIn("org.tauten.tauten", self.call("minizinc", "--solvers"))
        self.check_command(Path("/usr"))
        self.check_consumer()


if __name__ == "__main__":
    unittest.main(defaultTest=["Wheel", "CMakePackage", "FromGit.test_fetch_content"])

"""Runs the examples of README.md and docs/, and follows their links."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from command import BUILD, EXAMPLES, PATIENCE, ROOT, CommandTest

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

# For each page and language, these blocks are run by the test that is named.
RUN_ELSEWHERE = {
    ("README.md", "pycon"): "tests/python/test_manual.py",
    ("docs/guides/cpsat.md", "pycon"): "tests/python/test_manual.py",
    ("docs/guides/networks.md", "pycon"): "tests/python/test_manual.py",
    ("docs/guides/objectives.md", "pycon"): "tests/python/test_manual.py",
    ("docs/guides/parallelism.md", "pycon"): "tests/python/test_manual.py",
    ("docs/guides/python.md", "pycon"): "tests/python/test_manual.py",
    ("docs/guides/routing.md", "pycon"): "tests/python/test_manual.py",
    ("docs/guides/scheduling.md", "pycon"): "tests/python/test_manual.py",
    ("docs/guides/search.md", "pycon"): "tests/python/test_manual.py",
    ("docs/guides/weighted.md", "pycon"): "tests/python/test_manual.py",
    ("docs/reference/json-models.md", "pycon"): "tests/python/test_manual.py",
    ("docs/reference/minizinc.md", "minizinc"): "tests/flatzinc/test_manual.py",
    ("docs/reference/minizinc.md", "shell-session"): "tests/flatzinc/test_manual.py",
    ("docs/reference/python.md", "python"): "tests/python/test_reference.py",
    ("docs/reference/xcsp3.md", "xml"): "tests/xcsp3/reader_test.cpp",
    ("docs/start/coming-from-cpsat.md", "pycon"): "tests/python/test_manual.py",
    ("docs/start/installing.md", "cmake"): "tests/packaging/test_packages.py",
    ("docs/start/python-tutorial.md", "pycon"): "tests/python/test_manual.py",
}
FENCED = r"(?ms)^```(\S*)\n(.*?)^```$"


def name_of(page: Path) -> str:
    return page.relative_to(ROOT).as_posix()


def anchors(page: Path) -> set[str]:
    """Returns the names by which links can refer to the page's headings."""
    headings = re.findall(r"(?m)^#+ (.*)$", re.sub(FENCED, "", page.read_text("utf-8")))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def blocks(language: str) -> list[tuple[str, str]]:
    """Returns the page's path and the text of each fenced block whose language matches."""
    return [
        (name_of(page), text)
        for page in PAGES
        for kind, text in re.findall(FENCED, page.read_text("utf-8"))
        if re.fullmatch(language, kind)
    ]


class Pages(CommandTest):
    def test_commands_print_what_is_shown(self) -> None:
        (self.folder / "build").symlink_to(BUILD)
        (self.folder / "examples").symlink_to(EXAMPLES)
        environment = {**os.environ, "PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}"}
        examples = [
            (page, *example.split("\n", 1))
            for page, text in blocks("console")
            for example in re.split(r"(?m)^\$ ", text)[1:]
        ]
        self.assertTrue(examples)
        for page, command, shown in examples:
            with self.subTest(page, command=command):
                if ".mzn" in command and not shutil.which("minizinc"):
                    self.skipTest("MiniZinc is not installed")
                printed = subprocess.check_output(
                    ["bash", "-o", "pipefail", "-c", command],
                    cwd=self.folder,
                    env=environment,
                    text=True,
                    timeout=PATIENCE,
                )
                self.assertRegex(
                    printed, rf"(?s)\A{'.*'.join(map(re.escape, shown.split('...')))}\Z"
                )

    def test_code_is_an_excerpt_of_what_is_compiled(self) -> None:
        sources = [
            " ".join(path.read_text("utf-8").split())
            for folder in ("examples", "include", "src", "tests")
            for path in (ROOT / folder).rglob("*.[ch]pp")
        ]
        for page, text in blocks("cpp"):
            excerpt = " ".join(text.split())
            self.assertTrue(any(excerpt in source for source in sources), f"{page}: {text}")

    def test_models_are_excerpts_of_the_examples(self) -> None:
        models = [path.read_text("utf-8") for path in EXAMPLES.glob("*.mzn")]
        for page, text in blocks("minizinc"):
            if (page, "minizinc") not in RUN_ELSEWHERE:
                self.assertTrue(any(text in model for model in models), f"{page}: {text}")

    def test_scripts_are_those_that_ci_runs(self) -> None:
        run_by_ci = [
            line.removeprefix("exec ")
            for script in (".ci/run", "scripts/test", "scripts/check")
            if (ROOT / script).exists()
            for line in (ROOT / script).read_text().splitlines()
        ]
        for page, text in blocks("sh"):
            for line in text.splitlines():
                self.assertIn(line, run_by_ci, page)

    def test_no_example_goes_untested(self) -> None:
        checked_here = {"console", "cpp", "minizinc", "sh", "text", "mermaid"}
        for page in PAGES:
            for language, text in re.findall(FENCED, page.read_text("utf-8")):
                if language not in checked_here:
                    self.assertIn((name_of(page), language), RUN_ELSEWHERE, text)
        for (name, _), test in RUN_ELSEWHERE.items():
            self.assertIn(f'"{name}"', (ROOT / test).read_text("utf-8"))

    def test_links_lead_somewhere(self) -> None:
        for page in PAGES:
            text = re.sub(FENCED, "", page.read_text("utf-8"))
            for path, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", text):
                with self.subTest(name_of(page), path=path, anchor=anchor):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors(target))

    def test_the_index_has_every_page(self) -> None:
        index = (ROOT / "README.md").read_text("utf-8").partition("\n## Documentation\n")[2]
        self.assertEqual([page for page in PAGES[1:] if f"]({name_of(page)})" not in index], [])

    def test_every_option_is_documented(self) -> None:
        manual = (ROOT / "docs/reference/command-line.md").read_text("utf-8")
        page = (ROOT / "share" / "man" / "tauten.1").read_text().replace("\\-", "-")
        for command in ("propagate", "solve", "explain", "count"):
            for option in re.findall(r"--[a-z-]+", self.tauten(command, "--help").stdout):
                whole = rf"{option}(?![a-z-])"
                self.assertTrue(option == "--help" or re.search(whole, manual), option)
                self.assertTrue(re.search(whole, page), option)
        [algorithms] = re.findall(
            r"--algorithm NAME\s+(.*) \[", self.tauten("propagate", "--help").stdout
        )
        for name in algorithms.split(", "):
            self.assertTrue(f"`{name}`" in manual, name)
            self.assertTrue(re.search(rf"\s{name}[,.\s]", page), name)

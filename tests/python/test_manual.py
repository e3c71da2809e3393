"""Runs the Python sessions of the manual."""

import contextlib
import doctest
import re
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[2]
PAGES = (
    "README.md",
    "docs/guides/cpsat.md",
    "docs/guides/networks.md",
    "docs/guides/objectives.md",
    "docs/guides/parallelism.md",
    "docs/guides/python.md",
    "docs/guides/routing.md",
    "docs/guides/scheduling.md",
    "docs/guides/search.md",
    "docs/guides/weighted.md",
    "docs/reference/json-models.md",
    "docs/start/coming-from-cpsat.md",
    "docs/start/python-tutorial.md",
)


class Manual(unittest.TestCase):
    def test_sessions(self):
        folder = Path(self.enterContext(TemporaryDirectory()))
        (folder / "examples").symlink_to(ROOT / "examples")
        self.enterContext(contextlib.chdir(folder))
        for page in PAGES:
            blocks = re.findall(r"(?ms)^```pycon\n(.*?)^```$", (ROOT / page).read_text("utf-8"))
            # A blank line in what is printed would end doctest's example.
            text = "\n".join(block.replace("\n\n", "\n<BLANKLINE>\n") for block in blocks)
            session = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
            result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session)
            self.assertEqual((result.failed, result.attempted > 0), (0, True), page)

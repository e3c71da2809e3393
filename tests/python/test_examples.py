"""Runs each Python program in examples/."""

import subprocess
import sys
import unittest
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"

# Each has several optimal solutions, so only the optimum and the form of the rest are fixed.
PRINTED = {
    "configurator.py": (
        r"{'engine': {diesel, electric}, 'trim': {basic, comfort}}\n"
        r"{'engine': {diesel}, 'trim': {basic, comfort}}\n"
        r"no manual electric car, petrol cannot tow, you chose fitted, you chose manual\n"
    ),
    "facility_location.py": r"cost \d+, at most ([01]\.\d|2\.0)% above the least\n([A-H] +\d+\n)+",
    "ranked_roster.py": (
        r"optimal: \(0, 0, 1\)\n([A-E]( (off|day|night)){7}\n){5}broken: [A-C] off on day 5\n"
        r"conflict: rest after a night, A has the night of day 3, A teaches on day 4\n"
    ),
    "replan_factory.py": r"planned: 10 hours\nwithout the new saw: 16 hours\n",
    "job_shop.py": r"optimal: 11 hours\n(\w+ at the \w+: \d+ to \d+\n){8}",
    "nurse_roster.py": r"optimal: 4 of 5 wishes\n([A-D]( [-DN]){7}\n){4}",
}


class Examples(unittest.TestCase):
    def test_each_prints_its_optimum(self):
        self.assertEqual({path.name for path in EXAMPLES.glob("*.py")}, set(PRINTED))
        for name, expected in PRINTED.items():
            with self.subTest(name):
                command = [sys.executable, "-B", EXAMPLES / name]
                printed = subprocess.check_output(command, text=True, timeout=120)
                self.assertRegex(printed, rf"\A{expected}\Z")

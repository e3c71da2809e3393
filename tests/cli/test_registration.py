"""`--register-minizinc` writes into the home folder, which here is a temporary one."""

import os
import subprocess

from command import EXAMPLES, PATIENCE, CommandTest, needs_minizinc


class Registration(CommandTest):
    @needs_minizinc
    def test_minizinc_then_finds_the_solver(self) -> None:
        environment = {"PATH": os.environ["PATH"], "HOME": str(self.folder)}
        for _ in range(2):
            run = self.tauten("--register-minizinc", env=environment)
        self.assertIn(str(self.folder / ".minizinc/solvers/tauten.msc"), run.stdout)
        command = ["minizinc", "--solver", "tauten", EXAMPLES / "queens.mzn", "-D", "n=4"]
        printed = subprocess.check_output(command, env=environment, text=True, timeout=PATIENCE)
        self.assertIn("rows: [2, 4, 1, 3]", printed)

    def test_a_home_that_cannot_be_used_is_an_error(self) -> None:
        self.assertIn(
            "HOME is not set", self.tauten("--register-minizinc", env={}, status=1).stderr
        )
        home = {"HOME": str(self.file("home", ""))}
        self.assertIn(
            "Not a directory", self.tauten("--register-minizinc", env=home, status=1).stderr
        )

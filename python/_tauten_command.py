"""Starts the programs that lie within the package tauten, without the cost of importing it."""

import os
import sys


def _become(name: str) -> None:
    program = os.path.join(os.path.dirname(__file__), "tauten", "bin", name)
    if not os.path.exists("/proc/self/exe"):
        # In a bare root the loader cannot tell where the program lies, to find its libraries.
        os.environ["LD_ORIGIN_PATH"] = os.path.dirname(program)
    os.execv(program, [program, *sys.argv[1:]])


def tauten() -> None:
    _become("tauten")


def fzn_tauten() -> None:
    _become("fzn-tauten")

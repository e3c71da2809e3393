"""Runs a Python program or module with tauten in place of CP-SAT."""

import os
import runpy
import sys

from tauten.cpsat import patch

USAGE = "usage: python -m tauten.cpsat {PROGRAM.py | -m MODULE} [ARGUMENT ...]"


def main() -> None:
    is_module = sys.argv[1:2] == ["-m"]
    arguments = sys.argv[2 if is_module else 1 :]
    if arguments[:1] in (["-h"], ["--help"]):
        return print(__doc__, USAGE, sep="\n")
    if not arguments:
        sys.exit(USAGE)
    if not is_module and not os.path.exists(arguments[0]):
        sys.exit(f"{arguments[0]}: there is no such file")
    sys.argv = arguments
    with patch():
        if is_module:
            runpy.run_module(arguments[0], run_name="__main__", alter_sys=True)
        else:
            sys.path[0] = os.path.dirname(os.path.realpath(arguments[0]))
            runpy.run_path(arguments[0], run_name="__main__")


if __name__ == "__main__":
    main()

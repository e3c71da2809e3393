"""Runs unittest, with the two helpers of Python 3.11 that the tests use and 3.10 lacks."""

import contextlib
import os
import sys
import unittest


def enter_context(test, manager):
    stack = contextlib.ExitStack()
    test.addCleanup(stack.close)
    return stack.enter_context(manager)


@contextlib.contextmanager
def chdir(folder):
    before = os.getcwd()
    os.chdir(folder)
    try:
        yield
    finally:
        os.chdir(before)


if sys.version_info < (3, 11):
    unittest.TestCase.enterContext = enter_context
    contextlib.chdir = chdir
if __name__ == "__main__":
    unittest.main(module=None)

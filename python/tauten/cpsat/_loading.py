"""Hands a CpModel to the reader of CP-SAT files."""

import os
import sys
import warnings
from tempfile import TemporaryDirectory

from ortools.sat.python import cp_model

from tauten import _core
from tauten._arguments import wrong_type


def warn(message: str) -> None:
    """Points at the first caller outside this package and OR-Tools."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("tauten.", "ortools.")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def check_model(model: object) -> None:
    if not isinstance(model, cp_model.CpModel):
        raise wrong_type("model", "a CpModel of OR-Tools", model)


def loaded(
    model: cp_model.CpModel, with_origins: bool, memory_limit: int = _core.MEMORY_LIMIT
) -> _core.Workspace:
    check_model(model)
    # OR-Tools gives the binary form only as a file.
    with TemporaryDirectory(prefix="tauten-") as folder:
        path = os.path.join(folder, "model.pb")
        if not model.export_to_file(path):
            raise OSError(f"OR-Tools could not write the model in {folder}")
        workspace, messages = _core.load_cpsat(os.fsencode(path), with_origins, memory_limit)
    for message in messages:
        warn(message)
    return workspace

"""How a search went, and its log."""

import sys
from typing import Any, NamedTuple


class Progress(NamedTuple):
    """A Progress says how an optimisation stood at one time.

    Of ranked objectives, it is about the one that was being optimised.
    """

    seconds: float
    objective: float | None
    bound: float | None
    gap: float | None
    stage: int  # the position of that objective
    subsolver: str  # which made the improvement


class History(list[Progress]):
    """A History is a list with a Progress for each better solution and each better bound.

    `pandas.DataFrame(history)` makes it a table.
    """

    def plot(self, axes: Any = None) -> Any:
        """Draws the objective and its bound over time with Matplotlib, and returns the axes."""
        if axes is None:
            from matplotlib import pyplot

            axes = pyplot.subplots()[1]
        stages = sorted({each.stage for each in self})
        for stage in stages:
            color = None
            for what, style in (("objective", "-"), ("bound", "--")):
                points = [
                    (each.seconds, getattr(each, what)) for each in self if each.stage == stage
                ]
                if known := [point for point in points if point[1] is not None]:
                    label = f"{what} {stage + 1}" if len(stages) > 1 else what
                    times, values = zip(*known, strict=True)
                    [line] = axes.step(times, values, style, where="post", label=label, color=color)
                    color = line.get_color()
        axes.set_xlabel("seconds")
        if stages:
            axes.legend()
        return axes


class PrintedLog:
    """It prints the log. On a terminal or in a notebook, the last line shows how things stand."""

    def __init__(self) -> None:
        self._stream = sys.stdout
        self._width = 0
        in_notebook = type(self._stream).__module__.startswith(("ipykernel", "google.colab"))
        self.is_live = in_notebook or (hasattr(self._stream, "isatty") and self._stream.isatty())

    def line(self, text: str) -> None:
        self.clear()
        print(text, file=self._stream, flush=True)

    def progress(self, fields: Any) -> None:
        now = Progress(*fields)
        parts = [f"{now.seconds:.1f} s"]
        parts.append("no solution yet" if now.objective is None else f"best {now.objective:.15g}")
        if now.bound is not None:
            parts.append(f"bound {now.bound:.15g}")
        if now.gap is not None:
            parts.append(f"gap {now.gap:.2%}")
        text = ", ".join(parts).ljust(self._width)
        self._width = len(text)
        print(f"\r{text}", end="", file=self._stream, flush=True)

    def clear(self) -> None:
        # A notebook knows no escape code for erasing a line.
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=self._stream, flush=True)
        self._width = 0

"""Progress on standard error, and stopping cleanly on a signal."""

import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from types import FrameType
from typing import Self

import pess
from pess.cli.output import clock, digits
from pess.cli.process import note
from pess.geometry.problem import Problem
from pess.records.tables import gap_to_best_known


class Watch(ExitStack):
    """A live bar on a terminal and sparse lines in a log. Signals only set `interrupted`.

    So neither a first nor a second Ctrl-C can break into the saving of a result.
    """

    def __init__(self) -> None:
        super().__init__()
        self.interrupted = False
        self._update: Callable[[str, float | None], None] | None = None
        self._bar = self.enter_context(ExitStack())
        self._started = time.monotonic()
        self._next_line = 1.0

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for name in ("SIGINT", "SIGTERM", "SIGHUP"):
                number = getattr(signal, name, None)
                # Under nohup a hang-up is ignored, and must stay so.
                if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):
                    self.callback(signal.signal, number, signal.signal(number, self._interrupt))
        return self

    def _interrupt(self, number: int, frame: FrameType | None) -> None:
        self.interrupted = True

    def show(self, text: str, share_done: float | None) -> None:
        if sys.stderr.isatty():
            self._update = self._update or self._open_bar()
            self._update(text, share_done)
        elif (seconds := time.monotonic() - self._started) >= self._next_line:
            note(f"[{clock(seconds)}] {text}")
            self._next_line = seconds + min(max(seconds, 4), 300)

    def clear(self) -> None:
        """Take the bar off the terminal, while signals stay caught."""
        self._bar.close()

    def _open_bar(self) -> Callable[[str, float | None], None]:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn

        bar = Progress(
            BarColumn(bar_width=14),
            TextColumn("{task.description}", markup=False),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        task = bar.add_task("", total=None)
        self._bar.enter_context(bar)

        def update(text: str, share: float | None) -> None:
            bar.update(task, description=text, completed=share, total=None if share is None else 1)

        return update

    def follow_search(self, progress: pess.Progress, n: int, problem: Problem) -> None:
        """Show a search's progress, and stop it as Ctrl-C would if a signal has come."""
        if self.interrupted:
            raise KeyboardInterrupt
        if progress.time_limit is not None:
            share = progress.seconds / max(progress.time_limit, 1e-9)
        else:
            share = progress.work / progress.work_limit if progress.work_limit else 0.0
        left = clock(max(0.0, progress.seconds * (1 / share - 1))) if share > 1e-12 else "?"
        figure = problem.halves * progress.radius
        text = f"{left} left, best {problem.measure} {digits(figure)}"
        is_listed = problem.sought == "size"
        difference = gap_to_best_known(n, problem, progress.radius) if is_listed else None
        self.show(text if difference is None else f"{text}, gap {difference:+.1e}", min(share, 1))

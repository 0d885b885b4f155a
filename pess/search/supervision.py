"""Runs one search on a thread of its own, and minds the clock and the caller meanwhile."""

import threading
import time
from collections.abc import Callable

from pess.search.run import Run

_CALLBACK_INTERVAL = 0.1
#: Seconds that the last polish gets after an interruption.
_GRACE = 0.3


def supervised(
    run: Run,
    search: Callable[[], None],
    deadlines: tuple[float, float] | None,
    should_stop: Callable[[], object] | None,
) -> str:
    """Wait for the search to end, and return the reason.

    The deadlines, by `time.monotonic`, are those of the search and of its last polish.
    """
    done, failures, timers = threading.Event(), list[BaseException](), list[threading.Timer]()

    def perform() -> None:
        try:
            search()
        except BaseException as failure:
            failures.append(failure)
        finally:
            run.close()
            done.set()

    reason = "work" if deadlines is None else "time"
    try:
        threading.Thread(target=perform, name="pess search", daemon=True).start()
        # A timer keeps the limit even while a slow callback holds the calling thread.
        for deadline, action in zip(deadlines or (), (run.stop, run.stop_finish), strict=False):
            seconds = min(max(deadline - time.monotonic(), 0), threading.TIMEOUT_MAX)
            timers.append(threading.Timer(seconds, action))
            timers[-1].daemon = True
            timers[-1].start()
        while True:
            if should_stop is not None and should_stop():
                reason = "callback"
                break
            if done.wait(_CALLBACK_INTERVAL):
                break
    except KeyboardInterrupt:
        reason = "interrupted"
    finally:
        run.stop()
        try:
            done.wait(_GRACE)
        finally:
            run.stop_finish()
            for timer in timers:
                timer.cancel()
        done.wait()
    if failures:
        raise failures[0]
    return reason

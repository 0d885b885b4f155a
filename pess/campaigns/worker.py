"""A local worker process: pickled jobs come in on standard input, and their outcomes go out."""

import os
import pickle
import queue
import signal
import sys
import threading
from importlib import import_module

from pess.campaigns.jobs import Job, perform


def _listen(jobs: "queue.SimpleQueue[Job]") -> None:
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    finally:
        # The pipe closes when the driver ends, even by kill -9. No orphan goes on computing.
        os._exit(0)


def main() -> None:
    # Ctrl-C is the driver's to handle. A search would take it as its end.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # On Windows, loading these hangs while another thread reads a pipe (NumPy's issue 24290).
    for module in ("numpy.random", "scipy.spatial"):
        import_module(module)
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    while True:
        job = jobs.get()
        try:
            outcome: object = perform(job)
        except Exception as error:
            outcome = f"{type(error).__name__}: {error}"
        pickle.dump(outcome, sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()

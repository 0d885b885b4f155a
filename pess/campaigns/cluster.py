"""Runs on a dask.distributed cluster.

All talk with the scheduler happens on a thread of its own, and each question has a time limit.
So the driver stays free to notice Ctrl-C, whatever the scheduler does.
"""

import asyncio
import logging
import pickle
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from typing import Any, TypeVar

from pess.campaigns.jobs import Job, perform
from pess.formats.result_json import Document
from pess.support.checks import InputError, MissingExtraError
from pess.support.version import __version__

T = TypeVar("T")

#: Seconds to connect, to get an answer later on, and to take leave.
_CONNECTING, _PATIENCE, _LEAVING = 10.0, 30.0, 2.0
_POLL_INTERVAL = 0.5


def _perform_while_wanted(job: Job) -> Document:
    """dask cannot stop a running task. It marks it as cancelled, also when the driver dies."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return perform(job, lambda _: task.state == "cancelled")


def _envelope() -> Callable[[str, bytes], Document]:
    # dask sends a local function as code, so a pess of any version and layout can answer.
    def pess_run(version: str, call: bytes) -> Document:
        import pickle

        theirs = __import__("pess").__version__
        outcome: Document = pickle.loads(call)() if theirs == version else {"version": theirs}
        return outcome

    return pess_run


class DaskPool:
    """The scheduler runs a job again if its worker dies, and workers may come and go."""

    def __init__(self, address: str) -> None:
        if find_spec("distributed") is None:
            raise MissingExtraError.of("a scheduler", "cluster")
        self._address = address
        self._threads = 0
        self._closing = self._lost = False
        self._tasks: dict[str, Any] = {}
        self._client: Any = None
        self._loop = asyncio.new_event_loop()
        # dask leaves timed-out waits behind. Every failure that matters reaches a future.
        self._loop.set_exception_handler(lambda loop, context: None)
        threading.Thread(target=self._serve, name="pess cluster", daemon=True).start()
        try:
            self._spawn(self._connect()).result()
        except BaseException as error:
            self.close()
            if not isinstance(error, Exception):
                raise
            cause = str(error) or "it does not answer"
            raise InputError(f"cannot reach the scheduler at {address}: {cause}") from None
        self._watching = self._spawn(self._watch())

    def workers(self) -> int:
        if self._lost or self._watching.done():
            raise InputError(
                f"lost the scheduler at {self._address}. Finished runs are kept: run it again"
            )
        return self._threads

    def backlog(self) -> int:
        # An adaptive cluster grows only for work that waits. It takes a task for half a second
        # until it knows better, and starts a worker for five seconds of them.
        return self._threads + 100

    def submit(self, job: Job) -> Future[Document]:
        return self._spawn(self._delegate(job))

    def start_no_more(self) -> None:
        self._closing = True

    def close(self) -> None:
        # dask logs a traceback for each attempt to reconnect that leaving cuts off.
        logger = logging.getLogger("distributed.client")
        disabled, logger.disabled = logger.disabled, True
        try:
            with suppress(Exception):
                self._spawn(self._leave()).result(_LEAVING + 1)
        finally:
            logger.disabled = disabled
        self._loop.call_soon_threadsafe(self._loop.stop)

    def _serve(self) -> None:
        self._loop.run_forever()
        self._loop.close()

    def _spawn(self, work: Coroutine[Any, Any, T]) -> Future[T]:
        return asyncio.run_coroutine_threadsafe(work, self._loop)

    async def _connect(self) -> None:
        from distributed import Client

        async with asyncio.timeout(_CONNECTING + 1):
            self._client = Client(
                self._address, asynchronous=True, timeout=_CONNECTING, set_as_default=False
            )
            await self._client
            await self._count_threads()

    async def _count_threads(self) -> None:
        self._threads = sum((await self._client.nthreads()).values())

    async def _watch(self) -> None:
        """Ends, by an error, when the scheduler is gone or silent."""
        while True:
            await asyncio.sleep(_POLL_INTERVAL)
            await asyncio.wait_for(self._count_threads(), _PATIENCE)
            if self._closing:
                # A frozen worker keeps the answer back until the scheduler gives it up.
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._withdraw_waiting(), _PATIENCE)

    async def _withdraw_waiting(self) -> None:
        stacks = await self._client.call_stack(keys=list(self._tasks)) if self._tasks else {}
        waiting = set(self._tasks).difference(*stacks.values())
        # One that has just ended is not running either. Its result arrives meanwhile.
        await asyncio.sleep(_POLL_INTERVAL)
        for key in waiting & set(self._tasks):
            task, future = self._tasks[key]
            if not future.done():
                task.cancel()

    async def _delegate(self, job: Job) -> Document:
        call = pickle.dumps(partial(_perform_while_wanted, job))
        future = self._client.submit(_envelope(), __version__, call, pure=False)
        self._tasks[future.key] = asyncio.current_task(), future
        try:
            document: Document = await future
            return document
        except CancelledError:
            # This is dask's kind, for a broken connection. Our own is asyncio's.
            self._lost = True
            raise
        finally:
            del self._tasks[future.key]
            future.release()

    async def _leave(self) -> None:
        def others() -> set[asyncio.Task[Any]]:
            return asyncio.all_tasks() - {asyncio.current_task()}

        if self._client is not None:
            with suppress(Exception):
                await asyncio.wait_for(self._client.close(), _LEAVING)
            # Or it would try again when it is collected.
            self._client.status = "closed"
        for task in others():
            task.cancel()
        await asyncio.gather(*others(), return_exceptions=True)

"""The one thread on which the library runs.

Kokkos obeys only the thread that started it, and changes OpenMP's settings there. With a thread of
its own, any Python thread may call minioc, and the caller stays free to hear Ctrl-C. Calls run one
at a time, in the order in which they come.
"""

from __future__ import annotations

import atexit
import os
import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar

from ._library import core

T = TypeVar("T")
Listener = Callable[[Any], object]


class Job(Generic[T]):
    """Work for the worker, and the line between it and the thread that waits for it."""

    def __init__(self, work: Callable[[Job[T]], T], listener: Listener | None = None) -> None:
        self._work = work
        self._listener = listener
        self._news: SimpleQueue[Any] = SimpleQueue()  # None means that the work is over.
        self._heard: SimpleQueue[None] = SimpleQueue()
        self._outcome: list[T] = []
        self._error: BaseException | None = None
        self._over = threading.Event()
        self._stopped = False

    def perform(self) -> None:
        try:
            self._outcome.append(self._work(self))
        except BaseException as error:
            self._error = error
        self._over.set()
        self._news.put(None)

    def tell(self, news: Any) -> bool:
        """For the work: has the waiting thread call the listener, and returns whether to go on."""
        if self._listener is not None and not self._stopped:
            self._news.put(news)
            self._heard.get()
        return not self._stopped

    def stop(self) -> None:
        self._stopped = True
        self._heard.put(None)

    def wait(self) -> T:
        try:
            self._listen()
        except BaseException:  # Ctrl-C, or the listener's own.
            self.stop()
            self._over.wait()
            raise
        try:
            if self._error is not None:
                raise self._error
            return self._outcome.pop()
        finally:
            self._error = None  # Its traceback refers to this job.

    def _listen(self) -> None:
        while True:
            try:
                # Python sees a signal that went to another thread only between waits.
                news = self._news.get(timeout=0.1)
            except Empty:
                continue
            if news is None or self._listener is None:
                return
            self._listener(news)
            self._heard.put(None)


class _Worker:
    """Starts with the first job, and owns Kokkos and every open session."""

    def __init__(self) -> None:
        self._jobs: SimpleQueue[Job[Any] | None] = SimpleQueue()
        self._thread: threading.Thread | None = None
        self._start_lock = threading.Lock()
        self._this_thread = threading.local()
        self._current: Job[Any] | None = None
        self._refusal = ""
        self._runtime: core.Runtime | None = None
        self._sessions: set[core.Session] = set()

    def run(self, work: Callable[[Job[T]], T], listener: Listener | None = None) -> T:
        """Has the worker do `work`, and waits for it."""
        if self._refusal:
            raise RuntimeError(self._refusal)
        if self._is_engaged():
            raise RuntimeError("minioc cannot start other work from within `progress`")
        self._this_thread.engaged = True
        try:
            with self._start_lock:
                if self._thread is None:
                    self._thread = threading.Thread(target=self._serve, name="minioc", daemon=True)
                    self._thread.start()
            job = Job(work, listener)
            self._jobs.put(job)
            return job.wait()
        finally:
            self._this_thread.engaged = False

    def open(self, given: core.Input, ranks: core.Ranks) -> core.Session:
        """Only within a job."""
        if self._runtime is None:
            self._runtime = core.Runtime(ranks)
        session = core.Session(given, ranks)
        self._sessions.add(session)
        return session

    def close(self, session: core.Session, wait: bool) -> None:
        """From any thread and at any time, since the garbage collector calls it."""
        def work(_: Job[None]) -> None:
            self._sessions.discard(session)
            session.close()

        if wait and not self._refusal and not self._is_engaged():
            self.run(work)
        else:
            self._jobs.put(Job(work))

    def shut_down(self) -> None:
        self._refusal = "minioc has shut down, since the interpreter is exiting"
        if self._thread is not None and self._thread.is_alive():
            self._jobs.put(None)
            if (job := self._current) is not None:
                job.stop()
            self._thread.join()

    def disown(self) -> None:
        """In a forked child, which has a copy of Kokkos but none of its threads."""
        if self._thread is not None:
            self._refusal = ("minioc cannot work in a process that was forked after its first use; "
                             'use multiprocessing.get_context("spawn")')
            core.abandon((self._runtime, self._sessions.copy()))

    def _is_engaged(self) -> bool:
        """Whether this thread would wait for itself if it waited for the worker."""
        return getattr(self._this_thread, "engaged", False)

    def _serve(self) -> None:
        self._this_thread.engaged = True
        while (job := self._jobs.get()) is not None:
            self._current = job
            if self._refusal:
                job.stop()
            job.perform()
            self._current = job = None  # It must not keep a solver alive.
        for session in self._sessions:
            session.close()
        self._runtime = None


worker = _Worker()
atexit.register(worker.shut_down)
os.register_at_fork(after_in_child=worker.disown)

"""Runs batches here, in a pool of processes or on a Dask cluster, and keeps their order."""

import logging
import multiprocessing
import os
import signal
import threading
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from functools import partial
from typing import Any

from ..corpus.records import Record
from .jobs import Job, Result

Batch = Sequence[Record]


def run_batches(
    job: Job, batches: Iterable[Batch], *, jobs: int, scheduler: str | None
) -> Iterator[list[Result]]:
    if scheduler:
        return _run_on_dask(job, batches, scheduler)
    # Loaded before any fork, so that processes share its memory and a bad setting fails once.
    job.pipeline.load()
    return map(job.run, batches) if jobs == 1 else _run_in_pool(job, batches, jobs)


def _in_order(
    submit: Callable[[Batch], Any], batches: Iterable[Batch], ahead: Callable[[], int]
) -> Iterator[list[Result]]:
    """Only so many batches are under way at a time, which keeps memory flat."""
    waiting: deque[Any] = deque()
    for batch in batches:
        waiting.append(submit(batch))
        while len(waiting) > ahead():
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()


def _run_in_pool(job: Job, batches: Iterable[Batch], jobs: int) -> Iterator[list[Result]]:
    pool = ProcessPoolExecutor(jobs, initializer=_follow_parent)
    try:
        yield from _in_order(lambda batch: pool.submit(job.run, batch), batches, lambda: 2 * jobs)
    except BrokenExecutor as error:
        raise OSError("a worker process was killed, perhaps for lack of memory") from error
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and stop if it is killed."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


def _run_on_dask(job: Job, batches: Iterable[Batch], address: str) -> Iterator[list[Result]]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ValueError("--scheduler needs Dask: install spacy-hybrid-dep[dask]") from None
    logging.getLogger("distributed").setLevel(logging.ERROR)
    with Client(address, set_as_default=False) as client:

        def submit(batch: Batch) -> Any:
            # As one callable, or Dask would search the records for tasks of its own.
            return client.submit(partial(job.run, batch), key=f"hybrid-dep-{uuid.uuid4().hex}")

        try:
            yield from _in_order(submit, batches, lambda: 2 * len(client.nthreads()) + 2)
        except KilledWorker as error:
            raise OSError("one batch killed several workers, perhaps for lack of memory") from error

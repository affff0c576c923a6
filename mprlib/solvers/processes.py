"""Call functions in other Python processes, which Ctrl-C ends and which never outlive this one.

``multiprocessing`` would run a script again in each process unless it has a main guard, and
cannot stop a call that has begun.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial
from queue import SimpleQueue
from typing import Any

import psutil

from mprlib.solvers.parallel import checkpoint

worker_setup = ""  # code that each worker runs first; a book's build tracks its reads with it


class WorkerDied(RuntimeError):
    """A process crashed or was killed, as happens when memory runs out."""


def python(program: str, *folders: object) -> list[str]:
    """The command for a program that imports what this process would, and then from ``folders``."""
    path = ascii([*map(str, [*sys.path, *folders])])
    return [sys.executable, "-P", "-c", f"import sys; sys.path[:] = {path}; {program}"]


@contextmanager
def pool(size: int) -> Iterator[Callable[..., Future]]:
    """Give ``submit(function, *args)``. Leaving the block ends them and all that they started."""
    command, pipe = python(f"{worker_setup}import {__name__} as p; p.serve()"), subprocess.PIPE
    children: list[subprocess.Popen] = []
    idle: SimpleQueue[Any] = SimpleQueue()

    def ask(request: bytes) -> Any:
        child = idle.get()
        try:
            pickle.dump(request, child.stdin)
            child.stdin.flush()
            failed, value = pickle.load(child.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            cause = "it crashed or was killed, as happens when memory runs out"
            raise WorkerDied(f"a worker process ended without an answer: {cause}.") from None
        finally:
            idle.put(child)
        if failed:
            raise value
        return value

    threads = ThreadPoolExecutor(size)
    try:
        for _ in range(size):
            children.append(
                subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True)
            )
            idle.put(children[-1])
        yield lambda function, *args: threads.submit(ask, pickle.dumps(partial(function, *args)))
    finally:
        for child in children:
            _end(child)
        threads.shutdown(cancel_futures=True)
        for child in children:
            with suppress(OSError), child:  # closes its pipes, which may be broken by now
                pass


def _end(child: subprocess.Popen) -> None:
    started = []
    with suppress(psutil.Error):
        started = psutil.Process(child.pid).children(recursive=True)
    child.kill()
    for process in started:
        with suppress(psutil.Error):
            process.kill()


def result(future: Future) -> Any:
    """Wait for an answer in short spells: on Windows, Ctrl-C does not end a wait."""
    while not wait([future], timeout=0.1).done:
        checkpoint()
    return future.result()


def serve() -> None:
    """A worker's program: answer each request."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's business
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for stream in (0, 1):  # what a function reads or prints must not touch those two
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    waiting: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                waiting.put(pickle.load(requests))
        finally:  # the pipe closes when the parent dies, however it dies
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            reply = False, pickle.loads(waiting.get())()
        except Exception as error:
            reply = True, error
        pickle.dump(reply, replies)
        replies.flush()

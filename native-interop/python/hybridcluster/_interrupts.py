"""Lets Ctrl-C end a call into the library.

Python handles signals only on the main thread, and only between its own instructions. So the call runs on another
thread while the main one waits, ready to cancel it.
"""

from __future__ import annotations

import threading
from typing import Callable, TypeVar

from ._library import Handle, call

T = TypeVar("T")

# A wait without a limit misses a signal that another thread received, and on Windows any signal.
POLL_SECONDS = 0.05


def interruptibly(work: Callable[[Handle], T]) -> T:
    """Runs work(cancellation). An exception from a signal handler cancels it, and is raised once it has ended."""
    cancellation = Handle("cancellation", "hc_cancellation_create")
    if threading.current_thread() is not threading.main_thread():
        return work(cancellation)
    results: list[T] = []
    errors: list[BaseException] = []

    # A bare lock, because an exception can leave an Event or a Future locked.
    running = threading.Lock()
    running.acquire()

    # The thread holds all that the call uses, so a second Ctrl-C may leave it behind and frees nothing under it.
    def run() -> None:
        try:
            results.append(work(cancellation))
        except BaseException as error:
            errors.append(error)
        finally:
            running.release()

    thread = threading.Thread(target=run, name="hybridcluster")
    try:
        thread.start()
        while not running.acquire(timeout=POLL_SECONDS):
            pass
    except BaseException:
        call("hc_cancellation_request", cancellation)
        raise
    finally:
        if thread.is_alive():
            thread.join()
    if errors:
        raise errors.pop()
    return results[0]

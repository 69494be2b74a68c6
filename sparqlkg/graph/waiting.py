"""Waiting for a store in a way that Ctrl-C can end."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")


def interruptible(call: Callable[[], Result]) -> Result:
    """Python handles a signal only between the main thread's calls, so let another one call."""
    if threading.current_thread() is not threading.main_thread():
        return call()
    return started(call).result()


def started(call: Callable[[], Result]) -> Future[Result]:
    """In a thread of its own, for which the end of the process does not wait."""
    outcome: Future[Result] = Future()

    def work() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return outcome

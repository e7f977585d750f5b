"""The exit codes, and how a signal to stop becomes one."""

import signal
import threading

BAD_INPUT = 2
OUR_FAULT = 3
INTERRUPTED = 130
OUTPUT_CLOSED = 141
TERMINATED = 143

_terminated = threading.Event()


def stop_on_sigterm() -> None:
    """As on Ctrl-C, so that the workers end and the figures so far are given."""

    def stop(*_: object) -> None:
        _terminated.set()
        raise KeyboardInterrupt

    _terminated.clear()
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, stop)


def stopped() -> int:
    """The code for a command that was stopped early."""
    return TERMINATED if _terminated.is_set() else INTERRUPTED

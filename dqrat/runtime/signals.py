"""The signals that end a command."""

import signal
import time
from typing import Any, Self

from dqrat.runtime.monitor import Monitor

CLEAN_UP = 2  # seconds in which a further signal is ignored: a hang-up often comes twice
PASSED_ON = (signal.SIGHUP, signal.SIGQUIT, signal.SIGXCPU)


class Signals:
    """In `with`, a caught signal unwinds the command as Ctrl-C does.

    A signal in `PASSED_ON` is then raised again, so that the caller sees what ended the process.
    """

    def __init__(self, monitor: Monitor) -> None:
        self.monitor = monitor
        self.previous: dict[int, Any] = {}
        self.received: int | None = None
        self.ignore_until = 0.0

    def __enter__(self) -> Self:
        self.catch(signal.SIGINT)
        return self

    def protect_files(self) -> None:
        self.catch(signal.SIGTERM, *PASSED_ON)

    def catch(self, *numbers: int) -> None:
        for number in numbers:
            # nohup and background jobs ignore signals on purpose.
            if number not in self.previous and signal.getsignal(number) != signal.SIG_IGN:
                self.previous[number] = signal.signal(number, self.handle)

    def handle(self, number: int, _: object) -> None:
        if time.monotonic() >= self.ignore_until:
            self.received, self.ignore_until = number, time.monotonic() + CLEAN_UP
            self.monitor.interrupted = True
            raise KeyboardInterrupt

    def __exit__(self, *_: object) -> None:
        for number, handler in self.previous.items():
            signal.signal(number, handler)
        if self.received in PASSED_ON:
            signal.raise_signal(self.received)

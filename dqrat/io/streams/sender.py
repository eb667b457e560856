"""Send data to another process from a thread of its own.

A translation comes in bursts that are larger than a socket's buffer. Without a queue in between,
the writer and the reader would take turns, and never work at the same time.
"""

import contextlib
import queue
import socket
import threading

from dqrat.runtime.monitor import POLL_INTERVAL, Monitor
from dqrat.runtime.threads import start_thread

MOST_WRITES = 128  # that wait in the queue; a `Writer` makes each of 64 KB


class Sender:
    """Takes over a socket, which `close` closes. Once the reader is gone, data is dropped."""

    def __init__(self, connection: socket.socket) -> None:
        self.connection, self.monitor = connection, Monitor()
        self.waiting: queue.Queue[bytes | None] = queue.Queue(MOST_WRITES)
        self.thread = threading.Thread(target=self.send_all, daemon=True)

    def write(self, data: bytes | None) -> None:
        """Queue some data, or None for the end of the file. A wait ends at the time limit."""
        if self.thread.ident is None:  # not earlier: a SAT solver may have to be forked first
            start_thread(self.thread)
        while True:
            with contextlib.suppress(queue.Full):
                return self.waiting.put(data, timeout=POLL_INTERVAL)
            self.monitor.check()

    def flush(self) -> None:
        """Do nothing: all data is sent as soon as the reader takes it."""

    def send_all(self) -> None:
        while (data := self.waiting.get()) is not None:
            with contextlib.suppress(OSError):
                self.connection.sendall(data)
        self.shut_down(socket.SHUT_WR)

    def shut_down(self, direction: int) -> None:
        with contextlib.suppress(OSError):
            self.connection.shutdown(direction)

    def close(self) -> None:
        with self.connection:
            self.shut_down(socket.SHUT_RDWR)  # this ends a send that waits for the reader
            if self.thread.is_alive():
                self.waiting.put(None)
                self.thread.join()

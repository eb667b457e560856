"""Start a thread with a small stack."""

import os
import threading

THREAD_STACK = 1 << 20  # bytes; the default follows `ulimit -s`, and counts as memory in use
STARTING = threading.Lock()  # the size of new threads' stacks is a setting of the whole process
os.register_at_fork(
    before=STARTING.acquire, after_in_parent=STARTING.release, after_in_child=STARTING.release
)


def start_thread(thread: threading.Thread) -> None:
    with STARTING:
        usual = threading.stack_size(THREAD_STACK)
        try:
            thread.start()
        except RuntimeError:  # no room for its stack
            raise MemoryError from None
        finally:
            threading.stack_size(usual)

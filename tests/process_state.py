"""What a test could leave changed in its process, and so spoil the tests that come after it."""

import contextlib
import gc
import os
import resource
import signal
import stat
import sys

LIMITS = {name: getattr(resource, name) for name in dir(resource) if name.startswith("RLIMIT_")}


def descriptors():
    """The open files by descriptor. Dask's threads open and close sockets at any time."""
    found = {}
    for number in map(int, os.listdir("/dev/fd")):
        with contextlib.suppress(OSError):  # the listing includes its own descriptor
            status = os.fstat(number)
            if number <= 2 or (stat.S_IFMT(status.st_mode) not in (stat.S_IFSOCK, 0)):
                found[number] = status.st_dev, status.st_ino
    return found


def snapshot():
    os.umask(umask := os.umask(0o022))
    environment = {n: value for n, value in os.environ.items() if n != "PYTEST_CURRENT_TEST"}
    parts = {
        "descriptor": descriptors(),
        "handler of signal": {int(n): signal.getsignal(n) for n in signal.valid_signals()},
        "blocked signal": dict.fromkeys(map(int, signal.pthread_sigmask(signal.SIG_BLOCK, ())), 1),
        "limit": {name: resource.getrlimit(limit) for name, limit in LIMITS.items()},
        "environment variable": environment,
        "setting": {"folder": os.getcwd(), "umask": umask, "recursion": sys.getrecursionlimit()},
    }
    return {f"{part} {key}": value for part, each in parts.items() for key, value in each.items()}


def changes(before):
    """What differs from a snapshot, in words. It first collects garbage, which closes its files."""

    def differences():
        now = snapshot()
        return sorted(key for key in before.keys() | now.keys() if before.get(key) != now.get(key))

    if differences():
        gc.collect()
    return differences()

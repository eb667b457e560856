import os
from pathlib import Path

import pytest


@pytest.fixture
def corpus():
    if not os.environ.get("DQRAT_CORPUS"):
        pytest.skip("DQRAT_CORPUS is not set")
    return Path(os.environ["DQRAT_CORPUS"])


@pytest.fixture
def files(tmp_path):
    """Write text or bytes to files, and get their paths."""

    def write(*contents):
        paths = []
        for content in contents:
            path = tmp_path / f"file{len(list(tmp_path.iterdir()))}"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
            paths.append(path)
        return paths

    return write


def pytest_make_parametrize_id(val, argname):
    """A file's content makes a poor name: it is long, and gzip puts the time into it."""
    if isinstance(val, bytes) or (isinstance(val, str) and "\n" in val):
        return argname
    return None

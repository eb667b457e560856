import os
import shutil
import subprocess
from pathlib import Path

import pysat.solvers  # noqa: F401  (or else each forked solver process would import it again)
import pytest

from tests.support import pigeonhole

# Many tests start Python. If it may not cache bytecode beside the source, it uses this folder.
if os.environ.pop("PYTHONDONTWRITEBYTECODE", None):
    os.environ["PYTHONPYCACHEPREFIX"] = str(Path(__file__).parent.parent / "build/bytecode")


def pytest_addoption(parser):
    parser.addoption(
        "--scale",
        type=float,
        default=0.125,
        help="how many seeds the tests marked `random` take; 1 is the full run",
    )


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "scaled" in item.fixturenames:
            item.add_marker("random")


@pytest.fixture
def scaled(request):
    """Scale a number of seeds, or a least number of hits that the test asserts for them."""
    return lambda count: int(count * request.config.getoption("scale"))


@pytest.fixture
def corpus():
    if not os.environ.get("DQRAT_CORPUS"):
        pytest.skip("DQRAT_CORPUS is not set")
    return Path(os.environ["DQRAT_CORPUS"])


@pytest.fixture(scope="session")
def pigeons(tmp_path_factory):
    """A pigeonhole formula and CaDiCaL's proof, as text."""
    if not shutil.which("cadical"):
        pytest.skip("cadical is not installed")
    paths = [tmp_path_factory.mktemp("pigeons") / name for name in ("formula", "proof")]
    paths[0].write_text(pigeonhole(7))
    subprocess.run(["cadical", "-q", "--no-binary", *paths], capture_output=True)
    return [path.read_text() for path in paths]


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


@pytest.fixture(params=["whole", "in parts"])
def parts(request, monkeypatch):
    """Run a test twice: with translations written whole, and with a part after every step."""
    if request.param == "in parts":
        monkeypatch.setattr("dqrat.certificates.certificate.MIN_PART_WORDS", -(10**9))

import os
import socket
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

SOURCES = os.environ.get("FISCALBOOK_SOURCES")


@pytest.fixture(scope="session", autouse=True)
def offline():
    """No test can leave this machine: downloads go to a loopback port that refuses them."""
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        patch.setenv("FISCALBOOK_MIRROR", f"http://127.0.0.1:{closed.getsockname()[1]}")
        patch.setenv("no_proxy", "127.0.0.1")
        patch.setenv("FISCALBOOK_DATA", "bundled")
        yield


@pytest.fixture(scope="session")
def sources():
    """The folder of source files; tests that need it are skipped where there is none."""
    if not SOURCES:
        pytest.skip("FISCALBOOK_SOURCES is not set")
    return Path(SOURCES).resolve()

import os
import re
import shutil
import socket
from pathlib import Path

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

from helpers import fiscalbook

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

SOURCES = os.environ.get("FISCALBOOK_SOURCES")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Under pytest-xdist, one worker runs all the tests of a built book, so it is built once."""
    for item in items:
        if "book" in getattr(getattr(item, "callspec", None), "params", ()):
            item.add_marker(pytest.mark.xdist_group(f"book-{item.callspec.params['book']}"))


@pytest.fixture(scope="session", autouse=True)
def offline():
    """No test can leave this machine: downloads go to a loopback port that refuses them."""
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        patch.setenv("FISCALBOOK_MIRROR", f"http://127.0.0.1:{closed.getsockname()[1]}")
        patch.setenv("no_proxy", "127.0.0.1")
        patch.setenv("FISCALBOOK_DATA", "bundled")
        patch.delenv("FISCALBOOK_REPOSITORY", raising=False)
        yield


@pytest.fixture(scope="session")
def sources():
    """The folder of source files; tests that need it are skipped where there is none."""
    if not SOURCES:
        pytest.skip("FISCALBOOK_SOURCES is not set")
    return Path(SOURCES).resolve()


@pytest.fixture(scope="session", params=["bundled", "sources"])
def book(request, tmp_path_factory):
    """The real book at classroom size: its folder, and its edition."""
    if request.param == "sources":
        request.getfixturevalue("sources")
    out = tmp_path_factory.mktemp("book")
    run = fiscalbook("build", "--quick", "--data", request.param, "--students", "--out", out)
    assert run.returncode == 0, run.stderr
    assert "Warning from" not in run.stderr
    return out, request.param


@pytest.fixture(scope="module")
def chromium():
    """For one module only: Playwright keeps an event loop running, which would break others'."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=browser) as it:
        yield it


@pytest.fixture
def tab(chromium):
    """A phone-sized tab with no network. `tab.problems` collects errors and requests."""
    with chromium.new_page(viewport={"width": 390, "height": 800}) as tab:
        tab.problems = []
        tab.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), lambda route: route.abort())
        tab.on("requestfailed", lambda request: tab.problems.append(request.url))
        tab.on("pageerror", lambda error: tab.problems.append(error))
        tab.on("console", lambda line: line.type == "error" and tab.problems.append(line.text))
        yield tab

"""Downloads, against servers on loopback and a clock that moves only when it is told to."""

import contextlib
import hashlib
import os
import stat
import tempfile
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

import pandas as pd
import pytest

from fiscalbook import FiscalbookError, data
from fiscalbook.cli import main
from fiscalbook.data import _download, editions
from fiscalbook.data import sources as _sources
from fiscalbook.data.panels import Recipe
from fiscalbook.data.recipes import morita, recipes

BODY = b"quarter,x\n" * 3000
SOURCE = _sources.Source(
    "us/x.csv", "", "", hashlib.sha256(BODY).hexdigest(), "https://files.invalid/a%20b/x.csv"
)
NOON = "Wed, 21 Oct 2015 12:00:00 GMT"  # by the server's clock, which is years behind ours
posix = pytest.mark.skipif(os.name != "posix", reason="file modes")


class Clock:
    def __init__(self):
        self.now, self.pauses = 0.0, []

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds
        self.pauses += [seconds] * (seconds > 0)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append(self.path)
        behaviour = server.script[min(len(server.requests), len(server.script)) - 1]
        behaviour = server.always.get(self.path, behaviour)
        status, retry_after = behaviour if isinstance(behaviour, tuple) else (200, None)
        body = server.files.get(self.path, BODY)
        with contextlib.suppress(OSError):
            if behaviour != "hang":
                self.send_response_only(503 if behaviour == "error" else status)
                self.send_header("Date", NOON)
                self.send_header("Content-Length", str(len(body)))
                if retry_after is not None:
                    self.send_header("Retry-After", retry_after)
                self.end_headers()
                short = dict.fromkeys(["cut", "stall", "drip"], body[:99])
                self.wfile.write({"wrong": body[::-1], **short}.get(behaviour, body))
            if behaviour in ("hang", "drip"):
                server.clock.now += 100
            while behaviour == "drip" and not server.finished.wait(0.02):
                self.wfile.write(b"x")
            if behaviour in ("hang", "stall"):
                server.finished.wait(60)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    monkeypatch.setattr(_download, "time", Clock())
    monkeypatch.setattr(_download, "_not_before", {})
    return _download.time


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FISCALBOOK_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("FISCALBOOK_SOURCES", raising=False)
    editions._say_once.cache_clear()
    return tmp_path / "cache"


@pytest.fixture
def server(monkeypatch, clock):
    """Answers each request as the next entry of `script` says, and repeats the last.

    An entry is a word, or a status and its Retry-After. `always` fixes the answer for a path.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.script, server.requests, server.files, server.always = ["good"], [], {}, {}
        server.finished, server.clock = threading.Event(), clock
        monkeypatch.setenv("FISCALBOOK_MIRROR", f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        yield server
        server.finished.set()
        server.shutdown()


@pytest.fixture
def toy(monkeypatch):
    """The files a to f are all that is pinned. The panel toy needs a, and has a column for each."""
    files = {
        f"us/{x}": replace(SOURCE, file=f"us/{x}", address=f"https://files.invalid/{x}")
        for x in "abcdef"
    }
    series = dict.fromkeys("abcdef", data.Series("x", "x", "x", "x"))

    def make(paths):
        return pd.DataFrame({path.name: [len(path.read_bytes())] for path in paths.values()})

    panel = {
        "sources": Recipe(make, series, ("us/a",), optional=tuple(files)[1:]),
        "bundled": Recipe(lambda _: pd.DataFrame({"a": [0]}), {"a": series["a"]}),
    }
    monkeypatch.setattr(editions, "recipes", lambda: {"toy": panel})
    for module in (_sources, editions):
        monkeypatch.setattr(module, "pinned", lambda: files)


@pytest.fixture
def umask():
    before = os.umask(0o022)
    yield os.umask
    os.umask(before)


def modes(folder):
    """The modes of the files below a folder, and those of the folders."""
    found = [(path.is_file(), stat.S_IMODE(path.stat().st_mode)) for path in folder.rglob("*")]
    return tuple({mode & 0o777 for file, mode in found if file == kind} for kind in (True, False))


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_a_file_is_downloaded_once(server):
    assert _sources.fetch(SOURCE).read_bytes() == _sources.fetch(SOURCE).read_bytes() == BODY
    assert server.requests == ["/a%20b/x.csv"]


@pytest.mark.parametrize("trouble", ["error", "wrong", "cut"])
def test_a_failed_download_is_retried(server, cache, trouble):
    server.script = [trouble, trouble, "good"]
    path = _sources.fetch(SOURCE)
    assert path.read_bytes() == BODY
    assert files_in(cache) == [path]


def test_a_silent_server_is_retried_when_there_is_no_fallback(server):
    server.script = ["hang", "drip", "good"]
    assert _sources.fetch(SOURCE).read_bytes() == BODY


@pytest.mark.parametrize("trouble", ["hang", "drip"])
def test_a_silent_server_is_asked_once_when_there_is_a_fallback(server, trouble):
    server.script = [trouble, "good"]
    with pytest.raises(FiscalbookError, match="silent or too slow"):
        _sources.fetch(SOURCE, editions.AUTO_PATIENCE)


def test_a_stall_within_the_body_is_silence_too(server, clock):
    server.script = ["stall", "good"]  # the clock stands still, so the socket times out first
    with pytest.raises(FiscalbookError, match="silent or too slow"):
        _sources.fetch(SOURCE, 0.1)
    assert clock.pauses == []


@pytest.mark.parametrize("status", [429, 503])
@pytest.mark.parametrize(
    ("header", "pause"),
    [
        ("7", 7),
        ("60", 60),
        ("Wed, 21 Oct 2015 12:00:42 GMT", 42),
        ("Wed Oct 21 12:00:42 2015", 42),
        *[(idle, 0.25) for idle in ("0", "-5", "soon", "Wed, 21 Oct 2015 11:00:00 GMT", None)],
    ],
)
def test_a_busy_server_gets_the_pause_that_it_asks_for(server, clock, status, header, pause):
    server.script = [(status, header), "good"]
    assert _sources.fetch(SOURCE).read_bytes() == BODY
    assert clock.pauses == [pause]


@pytest.mark.parametrize(("edition", "asked"), [("sources", 61), ("auto", 5)])
def test_too_long_a_pause_is_neither_waited_for_nor_cut_short(server, clock, toy, edition, asked):
    server.script = ["good", (429, str(asked)), "good"]
    assert list(data.load("toy", edition=edition).frame) == ["a"]
    assert (server.requests, clock.pauses) == (["/a", "/b"], [])
    with pytest.raises(FiscalbookError, match=f"wait {asked} seconds"):
        _sources.fetch(SOURCE, editions.AUTO_PATIENCE)
    clock.now += asked
    assert list(data.load("toy", edition=edition).frame) == list("abcdef")


def test_the_last_pause_for_one_file_is_kept_before_the_next(server, clock, toy):
    server.always = {"/b": (429, "9")}
    assert list(data.load("toy", edition="sources").frame) == list("acdef")
    assert clock.pauses == [9, 9, 9]


def test_a_mirror_that_is_no_address(monkeypatch):
    monkeypatch.setenv("FISCALBOOK_MIRROR", "files")
    with pytest.raises(FiscalbookError, match="check FISCALBOOK_MIRROR"):
        _sources.fetch(SOURCE)


@pytest.mark.parametrize(
    ("trouble", "cause"), [("error", "503"), ("wrong", "checksum"), ("cut", "connection failed")]
)
def test_a_download_that_keeps_failing_leaves_nothing(server, cache, trouble, cause):
    server.script = [trouble]
    with pytest.raises(FiscalbookError, match=f"us/x.csv.*{cause}"):
        _sources.fetch(SOURCE)
    assert len(server.requests) == 3
    assert files_in(cache) == []


def test_a_damaged_file_is_fetched_again(server):
    _sources.fetch(SOURCE).write_bytes(BODY[:-1])
    assert _sources.state(SOURCE) == "damaged"
    assert _sources.fetch(SOURCE).read_bytes() == BODY


def test_a_sources_folder_is_checked_and_never_written(server, tmp_path, monkeypatch):
    monkeypatch.setenv("FISCALBOOK_SOURCES", str(tmp_path))
    with pytest.raises(FiscalbookError, match="is missing"):
        _sources.fetch(SOURCE)
    path = tmp_path / "us" / "x.csv"
    path.parent.mkdir()
    path.write_bytes(b"edited")
    with pytest.raises(FiscalbookError, match="checksum"):
        _sources.fetch(SOURCE)
    assert path.read_bytes() == b"edited"
    path.write_bytes(BODY)
    assert _sources.fetch(SOURCE) == path
    assert server.requests == []


def test_a_cache_that_cannot_be_written(server, cache):
    cache.write_text("a file where the folder should be")
    with pytest.raises(FiscalbookError, match="FISCALBOOK_CACHE"):
        _sources.fetch(SOURCE)


@posix
@pytest.mark.parametrize("mask", [0o022, 0o002, 0o027, 0o077])
def test_downloads_follow_the_umask(server, cache, umask, mask):
    umask(mask)
    _sources.fetch(SOURCE)
    assert modes(cache) == ({0o666 & ~mask}, {0o777 & ~mask})


@posix
@pytest.mark.parametrize("mask", [0o022, 0o027, 0o077])
def test_fetching_again_opens_what_only_the_owner_could_read(server, toy, cache, umask, mask):
    umask(0o077)
    _sources.fetch_all()
    (cache / "private").touch()
    umask(mask)
    _sources.fetch_all()
    assert modes(cache / "sources") == ({0o666 & ~mask}, {0o777 & ~mask})
    assert len(server.requests) == 6
    assert [stat.S_IMODE(p.stat().st_mode) for p in (cache, cache / "private")] == [0o700, 0o600]


@posix
def test_modes_outside_the_cache_are_left_alone(server, toy, cache, tmp_path, umask, monkeypatch):
    umask(0o077)
    linked = _sources.fetch_all()["us/a"]
    linked.symlink_to(own := linked.rename(tmp_path / "own"))
    umask(0o022)
    monkeypatch.setenv("FISCALBOOK_SOURCES", str(cache / "sources"))
    _sources.fetch_all()
    assert modes(cache) == ({0o600}, {0o700})
    monkeypatch.delenv("FISCALBOOK_SOURCES")
    _sources.fetch_all()
    assert stat.S_IMODE(own.stat().st_mode) == 0o600


@contextlib.contextmanager
def as_a_student(folder):
    """With the rights that others have in a folder. Root, whom no mode binds, steps down."""
    before = {path: path.stat().st_mode for path in [folder, *folder.rglob("*")]}
    for path in reversed(before):
        path.chmod((before[path] & 0o7) * 0o111)
    user = os.geteuid()
    os.seteuid(user or 65534)
    try:
        yield
    finally:
        os.seteuid(user)
        for path, mode in before.items():
            path.chmod(mode)


@posix
def test_a_class_shares_a_cache_that_it_cannot_write(server, toy, umask, monkeypatch):
    with tempfile.TemporaryDirectory() as folder:  # pytest's own folders are closed to others
        monkeypatch.setenv("FISCALBOOK_CACHE", folder)
        Path(folder).chmod(0o755)
        paths = _sources.fetch_all()
        data.load("toy", edition="sources")
        with as_a_student(Path(folder)):
            assert _sources.fetch_all() == paths
            assert list(data.load("toy", edition="auto").frame) == list("abcdef")
        paths["us/b"].unlink()
        paths["us/c"].chmod(0o600)
        with as_a_student(Path(folder)):
            assert list(data.load("toy", edition="auto").frame) == list("adef")
            assert _sources.state(_sources.pinned()["us/c"]) == "unreadable"
            with pytest.raises(FiscalbookError, match=r"(?s)Cannot write.*Ask its owner"):
                _sources.fetch_all()
    assert len(server.requests) == 6


@pytest.mark.parametrize("edition", ["auto", "sources"])
@pytest.mark.parametrize("trouble", [(404, None), (403, None), "error", "wrong", "cut", "hang"])
def test_an_optional_file_takes_only_its_own_column_along(server, toy, capsys, edition, trouble):
    server.always = {"/b": trouble}
    panel = data.load("toy", edition=edition)
    assert (panel.edition, list(panel.frame)) == ("sources", list("acdef"))
    assert panel.left_out == "b, for want of us/b"
    assert "Could not download us/b" in capsys.readouterr().err


def test_auto_takes_the_bundled_edition_if_no_file_at_all_can_be_had():
    assert not recipes()["us_taxes"]["sources"].files
    assert data.load("us_taxes", edition="auto").edition == "bundled"


def test_fetching_goes_on_past_failures_and_names_them_all(server, toy, cache):
    server.always = dict.fromkeys(["/a", "/b", "/c"], (404, None)) | {"/e": "error"}
    with pytest.raises(FiscalbookError, match="4 of the 6") as caught:
        _sources.fetch_all()
    lines = str(caught.value).splitlines()[1:-1]
    assert [line.split()[3] for line in lines] == ["us/a", "us/b", "us/c", "us/e"]
    assert ["404" in line for line in lines] == [True, True, True, False]
    assert sorted(path.name for path in files_in(cache)) == ["d", "f"]
    assert server.requests.count("/a") == 1


def test_a_server_that_is_down_is_not_asked_for_every_file(server, toy):
    _sources.fetch(_sources.pinned()["us/e"])
    server.script = ["error"]
    with pytest.raises(FiscalbookError, match=r"(?s)5 of the 6.*not try us/d.*not try us/f"):
        _sources.fetch_all()
    assert set(server.requests[1:]) == {"/a", "/b", "/c"}


@pytest.mark.parametrize("trouble", ["hang", "drip", "wrong", "error", (429, "3600")])
def test_auto_falls_back_and_says_so_once(server, cache, capsys, trouble):
    server.script = [trouble]
    assert [data.load("kim", edition="auto").edition for _ in range(2)] == ["bundled"] * 2
    assert capsys.readouterr().err.count("Using the bundled edition") == 1
    assert len(set(server.requests)) == 1  # it gives up at the first file
    assert files_in(cache) == []


def test_a_refused_connection(capsys, monkeypatch):
    monkeypatch.delenv("FISCALBOOK_DATA")
    assert data.load("kim").edition == "bundled"
    assert "the connection failed" in capsys.readouterr().err
    for command in (["data", "export", "kim", "--data", "sources"], ["data", "fetch"]):
        assert main(command) == 1
        printed = capsys.readouterr()
        assert printed.out == ""
        assert "Could not download" in printed.err


def test_the_bundled_edition_asks_no_server(server):
    assert data.load("kim", edition="bundled").edition == "bundled"
    assert server.requests == []


def test_fetch_gets_every_pinned_file(sources, server, monkeypatch):
    pinned = _sources.pinned().values()
    server.files = {urlsplit(s.address).path: (sources / s.file).read_bytes() for s in pinned}
    assert main(["data", "fetch"]) == 0
    assert {_sources.state(source) for source in pinned} == {"present"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "lost"),
    [
        (name, file)
        for name, panel in recipes().items()
        for file in panel["sources"].optional
        if file not in morita.FIRMS[1:]
    ],
)
def test_each_optional_file_changes_only_what_the_panel_owns_up_to(
    sources, monkeypatch, name, lost
):
    monkeypatch.setenv("FISCALBOOK_SOURCES", str(sources))
    whole, state = data.load(name, edition="sources"), _sources.state
    monkeypatch.setattr(_sources, "state", lambda s: "missing" if s.file == lost else state(s))
    part = data.load(name, edition="sources")
    assert part.edition == "sources"
    for column, record in whole.series.items():
        if part.series.get(column) == record:
            pd.testing.assert_series_equal(part.frame[column], whole.frame[column])
        else:
            assert column in part.left_out

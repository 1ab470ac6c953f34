"""Getting one file from a server: how long to wait for it, and when to ask again."""

import hashlib
import math
import threading
import time
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

import requests
from requests.exceptions import InvalidSchema, InvalidURL, MissingSchema

from fiscalbook._base.messages import notice

ATTEMPTS = 3
PATIENCE = 30.0  # seconds allowed for a download to get going
SLOWEST = 10_000  # bytes a second that it must average after that
LARGEST = 50_000_000  # bytes: far above every pinned file
LONGEST_WAIT = 60.0  # seconds: a server that asks for a longer pause is given up

_not_before: dict[str, float] = {}  # by server, the end of the pause that it asked for


class Failure(Exception):
    """Why a download failed, as a clause."""


class ServerTrouble(Failure):
    """The server is down, busy or out of reach, so that other files will probably fail too."""


class _Gone(Failure):
    """Asking again would bring the same answer."""


class _Silence(ServerTrouble):
    def __init__(self) -> None:
        super().__init__("the server was silent or too slow")


def download(address: str, sha256: str, patience: float) -> bytes:
    """The body at an address, which must have this checksum.

    A `patience` below the usual says that the caller has something else to fall back on. Then
    a silent or slow server is not tried again, and no pause is longer than `patience`.
    """
    hurried = patience < PATIENCE
    for attempt in range(ATTEMPTS):
        _pause(address, 0.25 * attempt, longest=patience if hurried else LONGEST_WAIT)
        try:
            body = _receive(address, patience)
        except Failure as error:
            if isinstance(error, _Gone) or (hurried and isinstance(error, _Silence)):
                raise
            failure = error
        else:
            if hashlib.sha256(body).hexdigest() == sha256:
                return body
            failure = Failure("what arrived did not have the pinned checksum")
    raise failure


def _server(address: str) -> str:
    return "/".join(address.split("/")[:3])


def _pause(address: str, shortest: float, longest: float) -> None:
    """Wait out the server's last Retry-After, whichever file it was given for."""
    asked = _not_before.get(_server(address), -math.inf) - time.monotonic()
    if asked > longest:
        raise ServerTrouble(f"the server is busy, and asks us to wait {asked:.0f} seconds")
    if asked > 1:
        notice(f"The server is busy. Waiting {asked:.0f} seconds, as it asks.")
    time.sleep(max(asked, shortest))


def _retry_after(response: requests.Response) -> float:
    """The seconds that the header asks for, or 0 if it is absent or cannot be read.

    A date is set against the server's own clock, since ours may be wrong.
    """
    text = response.headers.get("Retry-After", "").strip()
    if text.isdecimal():
        return float(text)
    now = _date(response.headers.get("Date", "")) or datetime.now(UTC)
    return ((_date(text) or now) - now).total_seconds()


def _date(text: str) -> datetime | None:
    try:
        date = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return date if date.tzinfo else date.replace(tzinfo=UTC)


def _check_status(address: str, response: requests.Response) -> None:
    status = response.status_code
    answer = f"the server answered {status} {response.reason}"
    if status in (429, 503):
        _not_before[_server(address)] = time.monotonic() + _retry_after(response)
    if status == 429 or status >= 500:
        raise ServerTrouble(answer)
    if not response.ok:
        raise _Gone(answer) if status in (404, 410) else Failure(answer)


def _explained(error: BaseException) -> BaseException:
    """One of requests' errors, as a `Failure`."""
    cause: BaseException | None = error
    while cause:  # requests reports a stall within the body as a broken connection
        if isinstance(cause, TimeoutError | requests.Timeout):
            return _Silence()
        cause = cause.__cause__ or cause.__context__
    if isinstance(error, MissingSchema | InvalidSchema | InvalidURL):
        return _Gone("that is no web address, so check FISCALBOOK_MIRROR")
    if isinstance(error, OSError | ValueError):
        return ServerTrouble("the connection failed")
    return error


def _receive(address: str, patience: float) -> bytes:
    """One attempt.

    A socket's timeout covers neither a stalled name lookup nor a server that sends a byte
    now and then, so the request runs in a thread and this one watches its pace.
    """
    body = bytearray()
    errors: list[Exception] = []
    abandoned = threading.Event()

    def read() -> None:
        try:
            with requests.get(address, stream=True, timeout=patience) as response:
                _check_status(address, response)
                for piece in response.iter_content(8192):
                    body.extend(piece)
                    if abandoned.is_set() or len(body) > LARGEST:
                        return
        except Exception as error:
            errors.append(error)

    reader = threading.Thread(target=read, daemon=True)
    started = time.monotonic()
    reader.start()
    try:
        while reader.is_alive():
            if time.monotonic() - started > patience + len(body) / SLOWEST:
                raise _Silence
            reader.join(0.05)
    finally:
        abandoned.set()
    if errors:
        raise _explained(errors[0])
    return bytes(body)

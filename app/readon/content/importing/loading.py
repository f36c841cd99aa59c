"""Get the bytes of a file or URL, within limits of size and time."""

import zlib
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from email.utils import mktime_tz, parsedate_tz
from pathlib import Path, PureWindowsPath
from threading import Thread
from time import monotonic, sleep, time
from typing import TYPE_CHECKING
from urllib.parse import quote, urljoin, urlsplit

from readon.content.importing import addresses
from readon.content.importing.addresses import Classifier
from readon.errors import InputError, TooLarge

if TYPE_CHECKING:
    from httpx2 import Response

    from readon.content.importing.connections import Route

MAX_BYTES = 20_000_000
MAX_SECONDS = 20.0
MAX_REDIRECTS = 10
MAX_RETRIES = 3  # Of one download, where the server asks for them.
AT_A_TIME = 4
MAX_TIMEOUTS = 3  # Of one host, in one list of links.
_GZIP = b"\x1f\x8b"
_PERMANENT = (301, 308)
_CONDITIONS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
_LONGEST_VALIDATOR = 1000
_URL_MARKS = "%/:=&?~+!$,;'@()*[]#"


class TimedOut(InputError):
    """A download passed its deadline."""


class ErrorAnswer(InputError):
    """The server answered with an error."""

    def __init__(self, message: str, status: int, wait_s: float | None = None) -> None:
        super().__init__(message)
        self.status, self.wait_s = status, wait_s


@dataclass(frozen=True, slots=True)
class Download:
    data: bytes
    name: str  # The file's name or the host: safe to show to players.
    url: str | None = None
    charset: str | None = None
    private: bool = False  # It came from private addresses alone, so its links may lead to them.
    validators: Mapping[str, str] = field(default_factory=dict, hash=False)  # To ask again with.
    unchanged: bool = False  # Since the validators that were sent. There is no data.
    # Where permanent redirects alone have led, and whether that must be a public address.
    moved: tuple[str, bool] | None = None

    @property
    def file_name(self) -> str:
        return urlsplit(self.url).path.rpartition("/")[2] if self.url else self.name


def is_url(source: str) -> bool:
    return source.lower().startswith(("http://", "https://"))


def load(
    source: str, seconds: float = MAX_SECONDS, is_public: Classifier = addresses.is_public
) -> Download:
    """Read a path or an http(s) URL that the user named."""
    if is_url(source):
        return _Pending(source, seconds, False, is_public).wait()
    if "://" in source:
        raise InputError("only files and http or https URLs can be imported")
    path = Path(source)
    with explained():
        if path.is_dir():
            raise InputError("it is a folder")
        _check_size(path.stat().st_size)
        with path.open("rb") as file:
            return Download(_within_limit(file.read(MAX_BYTES + 1)), path.name)


def load_if_changed(
    url: str,
    validators: Mapping[str, str],
    public_only: bool,
    seconds: float,
    is_public: Classifier,
) -> Download:
    """For a caller with a schedule. A server that asks for time is not waited for."""
    return _Pending(url, seconds, public_only, is_public, validators).wait()


def uploaded(name: str, data: bytes) -> Download:
    return Download(_within_limit(data), PureWindowsPath(name).name)  # Either kind of slash.


def follow(
    links: Iterable[str], origin: Download, seconds: float, is_public: Classifier
) -> Iterator[Download | InputError]:
    """Download what `origin` links to, in order and a few at a time. No file is ever opened."""
    waiting: deque[_Pending | InputError] = deque()
    timeouts: Counter[str] = Counter()

    def outcome() -> Download | InputError:
        first = waiting.popleft()
        if isinstance(first, InputError):
            return first
        try:
            return first.wait()
        except InputError as error:
            timeouts[_host(first.url)] += isinstance(error, TimedOut)
            return error

    for link in links:
        if not is_url(link):
            waiting.append(InputError("only http and https links are followed"))
        elif timeouts[_host(link)] >= MAX_TIMEOUTS:
            waiting.append(InputError(f"its server had already timed out {MAX_TIMEOUTS} times"))
        else:
            waiting.append(_Pending(link, seconds, not origin.private, is_public))
        if len(waiting) == AT_A_TIME:
            yield outcome()
    while waiting:
        yield outcome()


@contextmanager
def explained(seconds: float = MAX_SECONDS) -> Iterator[None]:
    """Turn a failure of the disk or the network into one line."""
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError, OverflowError, zlib.error) as error:
        if isinstance(error, TimeoutError):
            raise TimedOut(f"no complete answer within {seconds:g} s") from error
        detail = " ".join(str(getattr(error, "strerror", None) or error).split())
        detail = "".join(filter(str.isprintable, detail[:120]))  # A server may have written it.
        raise InputError(f"it cannot be read ({detail})") from error


def _host(url: str) -> str:
    with suppress(ValueError):
        return urlsplit(url).netloc.lower()
    return url


class _Pending:
    """A socket's timeout starts again with every byte, so only a thread gives a true deadline."""

    def __init__(
        self,
        url: str,
        seconds: float,
        public_only: bool,
        is_public: Classifier,
        validators: Mapping[str, str] | None = None,
    ) -> None:
        from readon.content.importing.connections import Route

        route = Route(public_only, is_public)
        self.url, self._validators = url, validators
        self._seconds, self._deadline = seconds, monotonic() + seconds
        self._result: Future[Download] = Future()
        Thread(target=self._work, args=(route,), daemon=True).start()

    def wait(self) -> Download:
        with explained(self._seconds):
            return self._result.result(max(0, self._deadline - monotonic()))

    def _work(self, route: "Route") -> None:
        try:
            self._result.set_result(_download(self.url, route, self._deadline, self._validators))
        except Exception as error:
            self._result.set_exception(error)


def _download(
    url: str, route: "Route", deadline: float, validators: Mapping[str, str] | None
) -> Download:
    from readon.content.importing.connections import client_on

    host = urlsplit(url).hostname or ""
    with client_on(route) as client:
        # The client would read each redirect's body, however large, if it followed them itself.
        redirects = retries = 0
        moved, permanent = None, True
        while redirects <= MAX_REDIRECTS:
            url = in_ascii(url)
            # Validators hold only for the address that gave them.
            held = validators if validators and validators.get("url") == url else {}
            headers = {asks: held[name] for name, asks in _CONDITIONS.items() if name in held}
            with client.stream("GET", url, headers=headers, timeout=_time_left(deadline)) as reply:
                status = reply.status_code
                unchanged = status == 304 and validators is not None
                if reply.is_success or unchanged:
                    return Download(
                        b"" if unchanged else _body(reply, deadline),
                        host,
                        url,
                        reply.charset_encoding,
                        private=not route.public_only,
                        validators={**(held if unchanged else {}), **_validators(reply, url)},
                        unchanged=unchanged,
                        moved=moved,
                    )
            if retries < MAX_RETRIES and (wait := _asked_wait(reply)) is not None:
                if validators is not None or wait >= _time_left(deadline):
                    asked = f"asks to try again in {wait:,.0f} s"
                    raise ErrorAnswer(
                        f"the server is busy and {asked} (HTTP {status})", status, wait
                    )
                sleep(wait)
                retries += 1
                continue
            if status >= 400:
                raise ErrorAnswer(f"the server answered with an error (HTTP {status})", status)
            target = next(iter(reply.headers.get_list("Location")), "").strip()
            url = urljoin(url, quote(target, _URL_MARKS, reply.headers.encoding))
            if not target or not is_url(url):
                break
            if permanent := permanent and status in _PERMANENT:
                moved = url, route.public_only
            redirects += 1
    raise InputError(
        f"the server answered with unusable redirects, or more than {MAX_REDIRECTS} (HTTP {status})"
    )


def _validators(reply: "Response", url: str) -> dict[str, str]:
    given = {name: reply.headers.get(name, "") for name in _CONDITIONS}
    return {"url": url} | {
        name: value
        for name, value in given.items()
        if 0 < len(value) <= _LONGEST_VALIDATOR and value.isascii() and value.isprintable()
    }


def _asked_wait(reply: "Response") -> float | None:
    """The seconds of Retry-After. A date is read by the server's own clock, if it gives that."""
    if reply.status_code not in (429, 503):
        return None
    asked = reply.headers.get("Retry-After", "").strip()
    with suppress(ValueError, OverflowError):
        if asked.replace(".", "", 1).isdecimal():
            return float(asked)
        if until := parsedate_tz(asked):
            now = parsedate_tz(reply.headers.get("Date", ""))
            return max(0, mktime_tz(until) - (mktime_tz(now) if now else time()))
    return None


def in_ascii(url: str) -> str:
    parts = urlsplit(url)
    if "@" in parts.netloc:
        raise InputError("a URL with a user name is not supported; download the file first")
    if not parts.hostname:
        raise ValueError("no host given")
    return parts._replace(
        netloc=parts.netloc if parts.netloc.isascii() else parts.netloc.encode("idna").decode(),
        path=quote(parts.path, _URL_MARKS),
        query=quote(parts.query, _URL_MARKS),
    ).geturl()


def _body(reply: "Response", deadline: float) -> bytes:
    from readon.content.importing.connections import raw_blocks

    _check_size(int(reply.headers.get("Content-Length", 0)))
    body = bytearray()
    for block in raw_blocks(reply):
        body += block
        _check_size(len(body))
        _time_left(deadline)
    # Judged by the content, as servers both omit Content-Encoding and state it wrongly.
    return _unpacked(bytes(body), deadline) if body.startswith(_GZIP) else bytes(body)


def _unpacked(packed: bytes, deadline: float) -> bytes:
    """Every member of a gzip body. The gzip module would refuse the junk that caches append."""
    data, at = bytearray(), 0
    while packed.startswith(_GZIP, at):
        member = zlib.decompressobj(wbits=31)
        while not member.eof:
            if not (block := packed[at : at + 4096]):
                raise InputError("its compressed data is cut short")
            data += member.decompress(block)
            at += len(block) - len(member.unused_data)
            _check_size(len(data))
            _time_left(deadline)
    return bytes(data)


def _time_left(deadline: float) -> float:
    if (left := deadline - monotonic()) <= 0:
        raise TimeoutError
    return left


def _within_limit(data: bytes) -> bytes:
    _check_size(len(data))
    return data


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise TooLarge(f"it is larger than the limit of {MAX_BYTES // 10**6} MB")

"""Calls over HTTP, with their retries, refusals and warnings."""

import inspect
import json
import warnings
from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import quote, urlsplit

import pandas as pd
import requests
from requests.adapters import HTTPAdapter, Retry

from . import _frames, _options
from ._errors import Fault, ServiceError, ServiceWarning

Files = list[tuple[str, tuple[str, bytes]]]


class Channel:
    def __init__(self, url: str, key: str | None, timeout: float, retries: int) -> None:
        self._url = url.rstrip("/")
        self._timeout = timeout
        self._sessions = {repeatable: self._session(key, retries, repeatable) for repeatable in (False, True)}

    def close(self) -> None:
        for session in self._sessions.values():
            session.close()

    def json(self, method: str, *path: str, repeatable: bool = True, **request: Any) -> dict[str, Any]:
        response = self._send(method, path, repeatable, "application/json", **request)
        reply: dict[str, Any] = response.json() if response.content else {}
        warn(reply.get("warnings", []))
        return reply

    def frame(self, method: str, *path: str, repeatable: bool = True, warns: bool = True, **request: Any) -> pd.DataFrame:
        response = self._send(method, path, repeatable, _frames.PARQUET, **request)
        warn(json.loads(response.headers.get("Forecast-Warnings", "[]")) if warns else [])
        return _frames.read(response.content)

    def pages(self, *path: str, field: str, **options: Any) -> list[dict[str, Any]]:
        """The items of one field, from every page."""
        items: list[dict[str, Any]] = []
        cursor: str | None = ""
        while cursor is not None:
            page = self.json("GET", *path, options={**options, "limit": 1000, "cursor": cursor or None})
            items += page[field]
            cursor = page["next"]
        return items

    def _session(self, key: str | None, retries: int, repeatable: bool) -> requests.Session:
        # After 429 or without a connection nothing has happened. After the others it may have.
        retry = _Retry(
            total=retries,
            read=None if repeatable else 0,
            other=0,
            allowed_methods=None,
            status_forcelist=[429, 502, 503, 504] if repeatable else [429],
            backoff_factor=0.25,
            raise_on_status=False,
        )
        session = requests.Session()
        session.mount(f"{urlsplit(self._url).scheme}://", HTTPAdapter(max_retries=retry))
        # A proxy cannot reach this machine's own loopback.
        session.trust_env = urlsplit(self._url).hostname not in ("localhost", "127.0.0.1", "::1")
        if key:
            session.auth = _Bearer(key)
        return session

    def _send(
        self,
        method: str,
        path: Iterable[str],
        repeatable: bool,
        accept: str,
        options: Mapping[str, Any] | None = None,
        files: Files | None = None,
        body: Mapping[str, Any] | None = None,
    ) -> requests.Response:
        url = "/".join([self._url, "v1", *(quote(part, safe="") for part in path)])
        try:
            response = self._sessions[repeatable].request(
                method,
                url,
                params=_options.query(options or {}),
                files=files,
                json=None if body is None else _options.settings(body),
                headers={"Accept": accept},
                timeout=self._timeout,
                allow_redirects=False,
            )
        except requests.RequestException as cause:
            problem = f"The service at {urlsplit(self._url).hostname or self._url} did not answer ({type(cause).__name__})."
            raise ServiceError(0, [Fault("url", problem, "Check the address, or start one with 'forecast serve'.")]) from cause

        kind = response.headers.get("Content-Type", "").split(";")[0]
        if kind == "application/problem+json":
            faults = [Fault(each["field"], each["problem"], each["remedy"]) for each in response.json()["faults"]]
            raise ServiceError(response.status_code, faults)
        if response.status_code == 204 or (response.status_code < 300 and kind == accept):
            return response
        problem = f"The server answered {response.status_code} with '{kind}', and not as this version of ForecastService would."
        raise ServiceError(response.status_code, [Fault("url", problem, "Check the address, and the service's version.")])


def warn(texts: Iterable[str]) -> None:
    """Warns at the line of the caller's own code."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for text in texts:
        warnings.warn(text, ServiceWarning, stacklevel=level)


class _Retry(Retry):
    """Left alone, it would try again after any status that comes with Retry-After."""

    RETRY_AFTER_STATUS_CODES = frozenset([429])


class _Bearer(requests.auth.AuthBase):
    """As a plain header, the key would give way to one in ~/.netrc."""

    def __init__(self, key: str) -> None:
        self._key = key.strip()

    def __call__(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Authorization"] = f"Bearer {self._key}"
        return request

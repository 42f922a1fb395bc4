import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import forecastservice
from forecastservice import Client, ServiceError


@contextmanager
def answering(*statuses: int) -> Iterator[tuple[Client, list[str]]]:
    """A stand-in that answers with each status in turn, and the keys that it was sent."""
    seen: list[str] = []

    class Handler(BaseHTTPRequestHandler):
        def answer(self) -> None:
            self.rfile.read(int(self.headers["Content-Length"]))
            self.send_response(statuses[len(seen)])
            seen.append(self.headers["Authorization"])
            self.send_header("Retry-After", "0")
            self.send_header("Content-Type", "application/json")
            self.end_headers()
            self.wfile.write(b"{}")

        do_POST = do_PATCH = answer

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield Client(f"http://127.0.0.1:{server.server_port}", "secret", retries=2), seen
        finally:
            server.shutdown()


def test_a_call_that_is_safe_to_repeat_is_sent_again() -> None:
    with answering(429, 503, 200) as (client, seen):
        client.stream("plant").pause()

    assert seen == ["Bearer secret"] * 3


def test_one_that_may_have_happened_is_not() -> None:
    with answering(429, 503, 200) as (client, seen), pytest.raises(ServiceError) as refusal:
        client.stream("plant").feedback("load is too low")

    assert (refusal.value.status, len(seen)) == (503, 2)


def test_a_local_service_stops_with_its_block_even_after_an_error() -> None:
    with pytest.raises(ServiceError, match="no stream"), forecastservice.local() as client:
        client.stream("none").status()

    with pytest.raises(ServiceError, match="did not answer"):
        Client(client.url, retries=0).models()


def test_a_missing_program_is_named() -> None:
    with pytest.raises(ServiceError, match="no program 'no-forecast'"), forecastservice.local(command="no-forecast"):
        pass

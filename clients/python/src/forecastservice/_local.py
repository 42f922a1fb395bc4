"""A service of one's own, for as long as a block lasts."""

import os
import re
import secrets
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ._client import Client
from ._errors import Fault, ServiceError


@contextmanager
def local(data: str | os.PathLike[str] | None = None, *, command: str = "forecast", timeout: float = 60) -> Iterator[Client]:
    """Starts the installed `forecast` on a free port, and stops it afterwards.

    Its streams and models are kept in the folder `data`, or else thrown away. `timeout` is the seconds that it may take to start.
    """
    program = shutil.which(command) or shutil.which(command, path=Path.home() / ".dotnet" / "tools")
    if program is None:
        remedy = "Install the forecast tool, or give its path: local(command=...)."
        raise ServiceError(0, [Fault("command", f"There is no program '{command}' on the PATH.", remedy)])

    # The key keeps out the machine's other users, and the empty connection keeps it off any database that the environment names.
    key = secrets.token_hex(24)
    environment = {**os.environ, "Auth__AdminKey": key, "ConnectionStrings__Forecast": ""}
    with tempfile.TemporaryDirectory() as scratch, open(log := Path(scratch, "log"), "wb") as output:
        arguments = [program, "serve", "--urls", "http://127.0.0.1:0", "--grpc-urls", "none", "--data", os.fspath(data or scratch)]
        process = subprocess.Popen(arguments, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=environment)
        try:
            with Client(_address(process, log, timeout), key) as client:
                yield client
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


def _address(process: "subprocess.Popen[bytes]", log: Path, timeout: float) -> str:
    deadline = time.monotonic() + timeout
    while process.poll() is None and time.monotonic() < deadline:
        if found := re.search(r"dashboard is at\s+(http://127\.0\.0\.1:\d+),", log.read_text(errors="replace")):
            return found[1]
        time.sleep(0.05)
    said = log.read_text(errors="replace").strip() or f"It said nothing in {timeout:g} seconds."
    raise ServiceError(0, [Fault("command", f"The service did not start. {said}", "Try 'forecast serve' in a terminal.")])

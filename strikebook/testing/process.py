"""An exchange in a process of its own, and calls to its control API."""

import json
import os
import subprocess
import sys
import warnings
from contextlib import suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, Self

_PATIENCE_SECONDS = 60
_BOOT = """import sys
sys.path.insert(0, sys.argv[1])
from strikebook.commands.fixture import main
sys.exit(main(*sys.argv[2:]))"""


class Process:
    info: dict[str, Any]
    """Every address, as in the info file."""
    counterparty: str
    """The id of a firm that is added to the venue, to play the other side."""

    def __init__(self, config: str | os.PathLike[str] | None = None) -> None:
        home = str(Path(__file__).parents[2])
        self._command = [sys.executable, "-P", "-c", _BOOT, home]
        self._command += [os.fspath(config)] if config else []

    def __enter__(self) -> Self:
        self._process = subprocess.Popen(
            self._command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        assert self._process.stdout is not None
        try:
            answer = json.loads(self._process.stdout.readline() or "{}")
            if "info" not in answer:
                raise ValueError(answer.get("error", "the exchange did not start: see its log"))
            self.info, self.counterparty = answer["info"], answer["counterparty"]
            if "warning" in answer:
                warnings.warn(answer["warning"], stacklevel=2)
        except BaseException:
            self._stop()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        if status := self._stop():
            raise RuntimeError(f"the exchange exited with status {status}: see its log")

    def call(self, method: str, path: str, /, **body: Any) -> Any:
        """Calls the control API. Raises `ValueError` with its words if it refuses."""
        address = self.info["control"].removeprefix("http://")
        token = os.environ.get("STRIKEBOOK_TOKEN")
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        connection = HTTPConnection(address, timeout=_PATIENCE_SECONDS)
        try:
            path = path.replace(" ", "%20")  # of a padded OSI symbol
            connection.request(method, path, json.dumps(body) if body else None, headers)
            response = connection.getresponse()
            is_json = "json" in response.getheader("Content-Type", "")
            answer: Any = json.load(response) if is_json else response.read().decode()
        finally:
            connection.close()
        if response.status != 200:
            raise ValueError(answer["error"] if is_json else answer)
        return answer

    def allow_silence(self) -> None:
        """From now on no client is logged out for silence, as it would be at a breakpoint."""
        assert self._process.stdin is not None
        with suppress(OSError, ValueError):  # it has stopped
            os.write(self._process.stdin.fileno(), b"\n")

    def _stop(self) -> int:
        try:
            self._process.terminate()
            self._process.communicate(timeout=_PATIENCE_SECONDS)
        finally:
            self._process.kill()
        return self._process.wait()

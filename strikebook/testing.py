"""An exchange in a process of its own, for a test to drive.

Only the standard library is imported here, since every pytest run loads it.
"""

import json
import os
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, Self

_PATIENCE_SECONDS = 60
_BOOT = """import sys
sys.path.insert(0, sys.argv[1])
from strikebook.commands.fixture import main
sys.exit(main(*sys.argv[2:]))"""


class Exchange:
    """Runs inside `with`, on free ports and a manual clock.

    Without `config` it is the demo venue at 09:45 on 1 March 2027, with no simulated traders.
    """

    info: dict[str, Any]

    def __init__(self, config: str | os.PathLike[str] | None = None) -> None:
        home = str(Path(__file__).parents[1])
        self._command = [sys.executable, "-P", "-c", _BOOT, home]
        self._command += [os.fspath(config)] if config else []

    def __enter__(self) -> Self:
        self._process = subprocess.Popen(
            self._command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        assert self._process.stdout is not None
        try:
            self.info = json.loads(self._process.stdout.readline() or "{}")
            if "control" not in self.info:
                raise ValueError(self.info.get("error", "the exchange did not start: see its log"))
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
            connection.request(method, path, json.dumps(body) if body else None, headers)
            response = connection.getresponse()
            is_json = "json" in response.getheader("Content-Type", "")
            answer: Any = json.load(response) if is_json else response.read().decode()
        finally:
            connection.close()
        if response.status != 200:
            raise ValueError(answer["error"] if is_json else answer)
        return answer

    def advance(self, ms: int) -> None:
        self.call("POST", "/v1/clock/advance", ms=ms)

    def _stop(self) -> int:
        try:
            self._process.terminate()
            self._process.communicate(timeout=_PATIENCE_SECONDS)
        finally:
            self._process.kill()
        return self._process.wait()

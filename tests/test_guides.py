"""Follows each guide as a reader would, but on free ports, and checks the output that it shows."""

import json
import os
import re
import shlex
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"(?:Save this as `(\S+)`[^`]*)?```(console|python|toml)\n(.*?)```", re.DOTALL)


class Reader:
    def __init__(self, folder, stack):
        self.folder, self.stack, self.count = folder, stack, 0
        self.environment = os.environ | {
            "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"
        }
        self.handler = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        self.handler.bind(("127.0.0.1", 0))

    def localised(self, command):
        if (venue := self.folder / "venue.toml").exists():
            venue.write_text(re.sub(r"= 17\d\d\d\n", "= 0\n", venue.read_text()))
        if "17080" in command:
            control = json.loads((self.folder / "info.json").read_text())["control"]
            command = command.replace("http://127.0.0.1:17080", control)
        return shlex.split(command.replace(":30001", f":{self.handler.getsockname()[1]}"))

    def run(self, command, shown):
        self.count += 1
        words, log = self.localised(command), self.folder / f"{self.count}.log"
        keeps_running = words[1] in ("serve", "watch")
        with log.open("w") as output:
            options = {"cwd": self.folder, "env": self.environment, "stderr": subprocess.STDOUT}
            process = self.stack.enter_context(subprocess.Popen(words, stdout=output, **options))
        self.stack.callback(process.kill)
        wanted = shown.rstrip("\n").replace("...\n", "...")
        pattern = re.compile(".*?".join(map(re.escape, wanted.split("..."))), re.DOTALL)
        for _ in range(1200):
            has_ended = process.poll() is not None
            is_shown = pattern.match(log.read_text())
            if has_ended or (is_shown and keeps_running and (self.folder / "info.json").exists()):
                break
            time.sleep(0.05)
        assert is_shown, (command, log.read_text())
        assert process.poll() == (
            None if keeps_running else int("FAIL" in shown or "Rejected" in shown)
        )


@pytest.mark.parametrize("guide", ["client.md", "pytest.md", "ci.md", "feed-handler.md"])
def test_a_guides_commands_give_its_output(guide, tmp_path):
    with ExitStack() as stack:
        reader = Reader(tmp_path, stack)
        for name, kind, text in BLOCK.findall((ROOT / "docs" / guide).read_text()):
            if kind == "console":
                for step in re.split(r"(?m)^\$ ", text)[1:]:
                    reader.run(*step.split("\n", 1))
            else:
                with (tmp_path / (name or "venue.toml")).open("a") as file:
                    file.write(f"\n{text}")
        assert reader.count

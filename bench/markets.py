"""The simulated market's rate, and how fast a capture is replayed."""

import json
import re
import socket
import struct
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from urllib.request import ProxyHandler, build_opener

from bench.rig import Build, served
from feeds.capture import Capture

PACKETS = 200_000


def busy(build: Build) -> Iterator[str]:
    for rate in (50_000, 1_000_000):
        with TemporaryDirectory() as name:
            command = [build.python, "-m", "strikebook", "init", "--ticker", "SPY=600"]
            subprocess.run(
                [*command, "--ticker", "AMD=105"], cwd=name, check=True, capture_output=True
            )
            text = (
                (venue := Path(name, "venue.toml")).read_text().replace("239.192.0.1", "127.0.0.1")
            )
            text = re.sub(r"= 17\d\d\d\n", "= 0\n", text)
            venue.write_text(
                re.sub(r"updates_per_second = \d+", f"updates_per_second = {rate}", text)
            )
            with served(build, venue.parent, is_stored=False) as running:
                reached = [_reached(running.info["control"]) for _ in range(5)]
        yield f"asked for {rate:,} quote changes a second, it made {median(reached):,}"


def _reached(control: str) -> int:
    time.sleep(2.5)
    with build_opener(ProxyHandler({})).open(f"{control}/v1/background") as answer:
        return int(json.load(answer)["reached_per_second"] or 0)


def replay(build: Build) -> Iterator[str]:
    add = struct.pack("<BBIQcI6sqB", 34, 0x21, 0, 1, b"B", 5, b"XYZC50", 10_000, 1)
    packets = [struct.pack("<HBBI", 8 + 34 * 3, 3, 1, 1 + 3 * n) + add * 3 for n in range(PACKETS)]
    with TemporaryDirectory() as name, socket.socket(type=socket.SOCK_DGRAM) as handler:
        capture = Capture((path := Path(name, "feed.pcap")).open("wb"))
        for packet in packets:
            capture.udp(("127.0.0.1", 1), ("127.0.0.1", 2), packet)
        capture.close()
        handler.bind(("127.0.0.1", 0))
        target, rates, ratios = handler.getsockname(), [], []
        command = [build.python, "-m", "strikebook", "replay", str(path), "--speed", "max"]
        for _ in range(5):
            done = subprocess.run(
                [*command, "--to", f"127.0.0.1:{target[1]}"],
                capture_output=True,
                text=True,
                check=True,
            )
            rates.append(
                int(re.findall(r"([\d,]+) packets a second", done.stdout)[0].replace(",", ""))
            )
            ratios.append(rates[-1] / _bare_rate(packets, target))
    yield f"replay sends {median(rates):,} packets a second, {median(ratios):.2f} of a bare loop"


def _bare_rate(packets: list[bytes], target: tuple[str, int]) -> float:
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        began, sendto = time.perf_counter(), udp.sendto
        for packet in packets:
            sendto(packet, target)
        return len(packets) / (time.perf_counter() - began)

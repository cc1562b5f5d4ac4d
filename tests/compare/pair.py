"""Two running exchanges, kept in step. Nothing is sent until both have finished with the last."""

import json
import selectors
import shutil
import socket
import subprocess
from contextlib import ExitStack, suppress
from functools import partial
from http.client import HTTPConnection
from time import monotonic, sleep

from tests.compare import venue
from tests.compare.builds import SetupError
from tests.compare.streams import DifferenceError, FeedStream

PATIENCE = 10
START_PATIENCE = 120
HEARTBEAT_SECONDS = 1.0
SILENCE_SECONDS = 4.5  # a BOE port allows five


class StalledError(Exception):
    """The machine paused for so long that a real-time rule may have hit just one exchange."""


class Exchange:
    def __init__(self, build, folder):
        self.build, self.folder, self.data = build, folder, folder / "data"
        self.process = self.control = self.info = None
        folder.mkdir()

    def launch(self):
        (self.folder / "info.json").unlink(missing_ok=True)
        files = ["--config", self.folder / "venue.toml", "--info", self.folder / "info.json"]
        with (self.folder / "log").open("ab") as log:
            self.process = self.build.start(
                "-m", "strikebook", "serve", *files, "--data", self.data, stdout=log, stderr=log
            )

    def is_ready(self):
        if self.process.poll() is not None:
            raise SetupError(f"the {self.build.name} did not start:\n{self.last_words()}")
        return (self.folder / "info.json").exists()

    def attach(self):
        self.info = json.loads((self.folder / "info.json").read_text())
        self.control = HTTPConnection(*_endpoint(self.info["control"]), timeout=PATIENCE)

    def last_words(self):
        return (self.folder / "log").read_text(errors="replace")[-2000:]

    def close(self):
        if self.control:
            self.control.close()
        if self.process:
            self.process.kill()
            self.process.wait()


def _endpoint(address):
    return venue.HOST, int(address.rpartition(":")[2])


class Pair(ExitStack):
    def __init__(self, builds, folder, seed, take_packet):
        super().__init__()
        self.exchanges = [Exchange(build, folder / build.name) for build in builds]
        self.starts = 0
        self.connections = []
        self.requests = []  # of this step, each as a function that describes it
        self._selector = self.enter_context(selectors.DefaultSelector())
        self._uneven = {}
        self.lines = {
            key: FeedStream("feed {} {} {}".format(*key), partial(take_packet, key), key[0])
            for key in venue.LINES
        }
        for side, exchange in enumerate(self.exchanges):
            self.callback(exchange.close)
            ports = {key: self._subscribe(line, side) for key, line in self.lines.items()}
            (exchange.folder / "venue.toml").write_text(venue.venue_text(seed, ports))
        self.callback(lambda: [e.close() for stream in self.connections for e in stream.sockets])

    def _subscribe(self, line, side):
        """Before the exchange starts, so that no packet is missed and no other takes the port."""
        udp = self.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        with suppress(OSError):
            udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 * 2**20)
        udp.bind((venue.HOST, 0))
        self._selector.register(udp, selectors.EVENT_READ, (line, side))
        return udp.getsockname()[1]

    def start(self):
        self.starts += 1
        for each in self.exchanges:
            each.launch()
        deadline = monotonic() + START_PATIENCE
        while not all(each.is_ready() for each in self.exchanges):
            if monotonic() > deadline:
                raise SetupError(f"an exchange was not ready in {START_PATIENCE} seconds")
            self._read(0.02)
        for each in self.exchanges:
            each.attach()
        self.settle()

    def stop(self, kills=False):
        for each in self.exchanges:
            (each.process.kill if kills else each.process.terminate)()
            each.control.close()
        self.wait(lambda: not self.connections, "the end of every connection")
        self.wait(lambda: None not in [e.process.poll() for e in self.exchanges], "the exit")
        self._even_out()
        self.compare("the exit status", *(each.process.returncode for each in self.exchanges))

    def copy_data(self):
        """Gives the candidate what the release recorded."""
        release, candidate = self.exchanges
        shutil.rmtree(candidate.data)
        shutil.copytree(release.data, candidate.data)

    def connect(self, stream, find_address):
        self.connections.append(stream)
        for side, exchange in enumerate(self.exchanges):
            tcp = socket.create_connection(_endpoint(find_address(exchange.info)), PATIENCE)
            tcp.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            stream.sockets.append(tcp)
            self._selector.register(tcp, selectors.EVENT_READ, (stream, side))
        return stream

    def hang_up(self, stream):
        """Ends our half, and reads the exchange's to its end."""
        stream.heartbeat = b""
        for each in stream.sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_WR)
        self.wait(lambda: stream.has_ended, f"the end of {stream.name}")
        self.settle()

    def note(self, text):
        self.requests.append(lambda: text)

    def ask(self, method, path, body=None):
        """Each exchange's status and text."""
        data = body and json.dumps(body).encode()
        for each in self.exchanges:
            each.control.request(method, path, data)
        answers = (each.control.getresponse() for each in self.exchanges)
        return [(answer.status, answer.read().decode()) for answer in answers]

    def call(self, method, path, **body):
        """Returns the answer, on which both agree, or None if they refuse."""
        if method != "GET":
            self.note(f"{method} {path} {body}")
        answers = self.ask(method, path, body or None)
        self.compare(f"{method} {path}", *answers)
        self._even_out()
        return json.loads(answers[0][1]) if answers[0][0] == 200 else None

    def compare(self, where, release, candidate):
        if release != candidate:
            raise DifferenceError(where, release, candidate)

    def settle(self):
        """A control call is answered only after all earlier output has been written."""
        self.ask("GET", "/healthz")
        self._even_out()

    def settle_paced(self, stream):
        """For output that comes in bursts, 2 ms apart: it is over once a due timer adds none."""
        count = None
        while count != len(stream.items):
            count = len(stream.items)
            sleep(0.005)
            self.settle()
            self.settle()

    def _even_out(self):
        while self._read(0):
            pass
        self.wait(lambda: not self._uneven, "equal output")

    def wait(self, is_done, what):
        deadline = monotonic() + PATIENCE
        while not is_done():
            if not self._read(0.02) and monotonic() > deadline:
                for stream in self._uneven:
                    raise stream.difference()
                raise SetupError(f"waited {PATIENCE} seconds in vain for {what}")

    def _read(self, timeout):
        self._keep_alive()
        ready = self._selector.select(timeout)
        for key, _ in ready:
            stream, side = key.data
            try:
                data = key.fileobj.recv(2**16)
            except ConnectionError:
                data = b""
            if not data:
                self._selector.unregister(key.fileobj)
            stream.receive(side, data)
            if any(stream.unmatched):
                self._uneven[stream] = None
            else:
                self._uneven.pop(stream, None)
            if stream.has_ended:
                self.connections.remove(stream)
                for each in stream.sockets:
                    each.close()
        return bool(ready)

    def _keep_alive(self):
        now = monotonic()
        for stream in self.connections:
            if stream.heartbeat and now - stream.last_write > HEARTBEAT_SECONDS:
                if now - stream.last_write > SILENCE_SECONDS:
                    raise StalledError(f"{stream.name} went without a heartbeat")
                stream.send(stream.heartbeat)

    def write_history(self, day):
        """Has each write a day from its own data, and returns their folders."""
        folders, jobs = [each.folder / day for each in self.exchanges], []
        for each, out in zip(self.exchanges, folders, strict=True):
            command = ["-m", "strikebook", "history", each.data, "--day", day, "--out", out]
            jobs.append(each.build.start(*command, stdout=subprocess.PIPE, stderr=subprocess.PIPE))
            self.callback(jobs[-1].kill)
        for each, job in zip(self.exchanges, jobs, strict=True):
            errors = job.communicate(timeout=START_PATIENCE)[1]
            if job.returncode:
                raise SetupError(f"the {each.build.name}'s history failed:\n{errors.decode()}")
        return folders

"""Real QuickFIX, behind a pipe. As a program, it is a member that sits a certification suite."""

import json
import os
import select
import socket
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from protocol import feeds
from protocol.feed import split_packet
from protocol.fix import base36
from protocol.fix.dictionary import data_dictionary
from tests.support.fix import flat, framed, order

SETTINGS = """
[DEFAULT]
ConnectionType=initiator
ReconnectInterval=1
StartTime=00:00:00
EndTime=00:00:00
[SESSION]
BeginString=FIX.4.2
SenderCompID={user}
SubID={sub_id}
TargetCompID=EDGX
SocketConnectHost=127.0.0.1
SocketConnectPort={port}
SocketNodelay=Y
HeartBtInt=30
FileStorePath={folder}
DataDictionary={folder}/edgx.xml
"""


class QuickFix:
    def __init__(self, relay, folder, address, user="AAAA", sub_id="0001", password="SECRET"):
        folder.mkdir(exist_ok=True)
        (folder / "edgx.xml").write_text(data_dictionary())
        settings = SETTINGS.format(
            user=user, sub_id=sub_id, port=address.split(":")[1], folder=folder
        )
        (folder / "settings").write_text(settings)
        command, pipe = [relay, folder / "settings", folder / "edgx.xml", password], subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, bufsize=0)
        self.seen, self._unread = [], []

    def send(self, kind, tags):
        self.process.stdin.write(framed("".join(flat({35: kind} | tags))) + b"\n")

    def wait(self, wanted, seconds=20):
        """For a message with these values. It fails if QuickFIX has had to reject one."""
        while True:
            for message in self._unread:
                if wanted.items() <= message.items():
                    self._unread.remove(message)
                    return message
            assert select.select([self.process.stdout], [], [], seconds)[0], (wanted, self._unread)
            self._take(self.process.stdout.readline())

    def _take(self, line):
        message = {
            int(k): v for k, v in (e.split("=", 1) for e in line.decode().split("\x01")[:-1])
        }
        assert message[35] != "3", message
        self.seen.append(message), self._unread.append(message)

    def stop(self, kills=False):
        if kills:
            self.process.kill()
        for line in self.process.communicate(timeout=20)[0].splitlines():
            self._take(line)

    def rest(self, symbol, tags=()):
        self.send("D", order("buy", 10, "1.10", {11: symbol, 55: symbol, 167: "OPT"} | dict(tags)))

    def cancel(self, name):
        self.send("F", {11: f"x{name}", 41: name})
        self.wait({150: "4", 41: name})


def orders(member, info):
    member.rest("CREST")
    member.send("G", {11: "moved", 41: "CREST", 38: 10, 44: "1.09"})
    member.cancel("moved")
    for symbol, last in {
        "CFILL": "2",
        "CPART": "1",
        "CREJ": "8",
        "CCXL": "4",
        "CHALT": "4",
    }.items():
        member.rest(symbol)
        member.wait({11: symbol, 150: last})
    member.cancel("CPART")
    member.rest("CRSV", {111: 2}), member.wait({150: "D"})
    member.rest("CBUST"), member.wait({35: "UCC"})
    time.sleep(0.5)
    member.rest("CHALT", {11: "again"}), member.wait({11: "again", 150: "0"})
    return {"CRSV": 5, "again": 10}, {"CFILL": 10, "CPART": 5, "CRSV": 5}


def recovery(member, info):
    member.rest("CLOST"), member.wait({11: "CLOST", 150: "0", 43: "Y"}), member.cancel("CLOST")
    member.rest("CAWAY"), member.wait({11: "CAWAY", 150: "2", 43: "Y"})
    member.rest("CSPLIT"), member.wait({11: "CSPLIT", 150: "1"}), member.cancel("CSPLIT")
    return {}, {"CAWAY": 10, "CSPLIT": 5}


def spread(name):
    legs = [
        {654: e, 600: name + e, 623: 1, 624: s, 564: "O"} for e, s in zip("AB", "12", strict=True)
    ]
    return {11: name, 55: None, 54: None, 77: None, 167: "MLEG", 555: legs}


def complex_(member, info):
    member.send("c", {11: "define", 167: "MLEG", 555: spread("CREST")[555]})
    short = {55: member.wait({35: "d"})[55], 54: "1", 555: [{654: e, 564: "O"} for e in "AB"]}
    member.send("AB", order("buy", 10, "0.05", spread("CREST") | short | {9303: "BL"}))
    member.cancel("CREST")
    member.send("AB", order("buy", 10, "0.05", spread("CFILL")))
    member.wait({150: "2", 55: "CFILLB"})
    line = next(e for e in info["feeds"] if (e["feed"], e.get("unit")) == ("complex_auction", 1))
    with socket.socket(type=socket.SOCK_DGRAM) as feed:
        host, port = line["live"].split(":")
        feed.bind((host, int(port))), feed.settimeout(20)
        member.rest("CGO", {59: "3"})
        notice = {}
        while "Auction ID" not in notice:
            frames = split_packet(feed.recv(2000))[1] or [None]
            notice = (
                feeds.MESSAGES["complex_auction"][frames[-1][1]].decode(frames[-1])
                if frames[-1]
                else {}
            )
    short |= {55: notice["Complex Instrument Id"], 54: "2", 9370: base36(notice["Auction ID"], 12)}
    member.send("AB", order("sell", 10, "0.05", spread("CCOA") | short))
    member.wait({150: "2", 55: "CCOAB"})
    return {}, {"CFILLA": 10, "CFILLB": -10, "CCOAA": -10, "CCOAB": 10}


if __name__ == "__main__":
    given = json.loads(Path(os.environ["STRIKEBOOK_INFO"]).read_text())
    suite = {"orders": orders, "recovery": recovery, "complex": complex_}[
        os.environ["STRIKEBOOK_SUITE"]
    ]
    with TemporaryDirectory() as store:
        client = QuickFix(sys.argv[1], Path(store), given["order"])
        client.wait({35: "A"})
        state = dict(zip(("open_orders", "positions"), suite(client, given), strict=True))
        client.stop()
    Path(os.environ["STRIKEBOOK_STATE"]).write_text(json.dumps(state))

"""`strikebook replay --session`."""

import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from strikebook.captures.conversations import Conversation, read_conversations
from strikebook.captures.source import Source
from strikebook.commands.locate import ask
from strikebook.commands.logins import Login
from strikebook.errors import UserError
from strikebook.replay.differences import differences
from strikebook.replay.line import Line
from strikebook.replay.player import Player
from strikebook.venue import schema

_MOST_SHOWN = 200


def replay_sessions(
    path: Path, member: str | None, given: Login, venue: schema.Venue | None, info: dict[str, Any]
) -> int:
    """Returns 1 if the answers differ."""
    conversations, timeline = read_conversations(source := Source(path))
    source.warn()
    lines = _lines(source.name, conversations, member, given, venue, info)
    player = Player(info, list(lines.values()))
    with ExitStack() as stack:
        for line in lines.values():
            stack.callback(line.close)
        player.play([(lines[own], item) for own, item in timeline if own in lines])
    found = [
        f"{line.name}: {text}"
        for line in lines.values()
        for text in differences(line.recorded, line.given, player.pairs)
    ]
    print("".join(f"{text}\n" for text in found[:_MOST_SHOWN]), end="")
    shown = f", of which the first {_MOST_SHOWN} are shown" * (len(found) > _MOST_SHOWN)
    answers = sum(len(line.recorded) for line in lines.values())
    print(
        f"Sent {player.requests:,} requests, and compared {answers:,} answers. "
        f"Differences: {len(found):,}{shown}."
    )
    return int(bool(found))


def _lines(
    name: str,
    conversations: list[Conversation],
    member: str | None,
    given: Login,
    venue: schema.Venue | None,
    info: dict[str, Any],
) -> dict[Conversation, Line]:
    known = (ask(info, "/v1/sessions", limit="10000") or {}).get("sessions", [])
    passwords: dict[tuple[str, str, str], str] = {
        (e.port, e.username, e.sub_id): e.password for e in (venue.sessions if venue else [])
    }
    lines, users = {}, set[str]()
    for each in conversations:
        response = each.first("Login Response")
        if each.login is None or response is None or response.message["LoginResponseStatus"] != "A":
            print(
                f"strikebook: {name}: connection {each.number} shows no accepted login, "
                "so it is left out",
                file=sys.stderr,
            )
            continue
        users.add(each.login[0])
        if member in (None, each.login[0]):
            username, sub_id = given.username or each.login[0], given.sub_id or each.login[1]
            ports = [
                e["port"]
                for e in known
                if (e["username"], e["sub_id"], e["protocol"])
                == (username, sub_id, each.items[0].protocol)
            ]
            port = next(
                (e for e in ("order", "bulk", "purge") if info.get(e) == each.exchange), each.port
            )
            port = port if port in ports or not ports else ports[0]
            password = (
                passwords.get((port, username, sub_id), "DEMO")
                if given.password is None
                else given.password
            )
            lines[each] = Line(each, Login(username, sub_id, None, password), port)
    if not lines:
        cure = (
            f"its members are {', '.join(map(ascii, sorted(users)))}"
            if users
            else "record a session from its login on, both ways"
        )
        raise UserError(f"{name} has no session to replay: {cure}")
    if given.username and not member and len(users) > 1:
        raise UserError(
            f"{name} has several members: choose one with --member, to log in as {given.username}"
        )
    return lines

"""The choices of the command line, and the options that its commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

Info = Annotated[
    Path | None,
    Option(envvar="STRIKEBOOK_INFO", metavar="FILE", help="The exchange's info file."),
]
Control = Annotated[
    str | None,
    Option(metavar="URL", help="Its control API, used without --info. By default the demo's."),
]
Config = Annotated[
    Path | None, Option(metavar="FILE", help="The venue file. Without it, the demo venue.")
]
Username = Annotated[
    str | None, Option(help="The session's username. By default the venue's first.")
]
SubId = Annotated[str | None, Option(help="Its sub id, if the username has several.")]
Password = Annotated[
    str | None, Option(envvar="STRIKEBOOK_PASSWORD", help="Its password, without --config.")
]


class Cross(StrEnum):
    AIM = "aim"
    QCC = "qcc"
    SAM = "sam"


class Action(StrEnum):
    BUY = "buy"
    SELL = "sell"
    CANCEL = "cancel"


class Protocol(StrEnum):
    BOE2 = "boe2"
    BOE3 = "boe3"


class Edition(StrEnum):
    FILINGS = "2019"
    TODAY = "2026"


class Clock(StrEnum):
    MANUAL = "manual"
    RUNNING = "running"


WhichEdition = Annotated[
    Edition | None, Option(help="2026 is EDGX today, and 2019 that of the filings (the default).")
]
Strict = Annotated[bool, Option("--strict", help="Refuse what Cboe refuses, instead of warning.")]

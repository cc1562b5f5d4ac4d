"""The command line. Each command imports what it needs when it runs, to keep start-up quick."""

import gc
import io
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from strikebook.commands.lean import import_libraries
from strikebook.errors import UserError

if TYPE_CHECKING:
    from strikebook.client.orders import OrderClient

DEMO_CONTROL = "http://127.0.0.1:17080"

app = typer.Typer(
    help="An options exchange for your laptop and CI, speaking Cboe BOE and Multicast PITCH.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
Info = Annotated[
    Path | None,
    Option(envvar="STRIKEBOOK_INFO", metavar="FILE", help="The exchange's info file."),
]
Control = Annotated[str, Option(metavar="URL", help="Its control API, used without --info.")]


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


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        from exchange.model import prices

        build = "pure Python" if prices.__file__.endswith(".py") else "compiled"
        print(f"strikebook {version('strikebook')} ({build})")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        Option(
            "--version",
            callback=_show_version,
            is_eager=True,
            help="Show the version, and which build it is.",
        ),
    ] = False,
) -> None:
    pass


@app.command()
def serve(
    config: Annotated[
        Path | None, Option(metavar="FILE", help="The venue file. Without it, the demo venue.")
    ] = None,
    info: Annotated[
        Path | None, Option(metavar="FILE", help="Write the addresses here, once all are ready.")
    ] = None,
    capture: Annotated[
        Path | None, Option(metavar="FILE", help="Write all BOE and feed traffic here, as a pcap.")
    ] = None,
    data: Annotated[
        Path | None, Option(metavar="DIR", help="Keep a journal here, and recover from it.")
    ] = None,
    edition: WhichEdition = None,
    strict: Strict = False,
    clock: Annotated[Clock | None, Option(help="In place of the venue file's clock.mode.")] = None,
) -> None:
    """Run the exchange, until Ctrl-C or SIGTERM."""
    gc.disable()  # until it is ready, as start-up makes many objects and little garbage
    import_libraries()
    from strikebook.commands.serve import serve
    from strikebook.venue.load import Overrides

    overrides = Overrides(edition and edition.value, strict, clock and clock.value)
    raise typer.Exit(serve(config, info, capture, data, overrides))


@app.command()
def check(file: Annotated[Path, Argument(help="The venue file.")]) -> None:
    """Validate a venue file, and print what it defines."""
    from strikebook.commands.check import check

    check(file)


@app.command()
def init(
    file: Annotated[Path, Argument(help="The file to write.")] = Path("venue.toml"),
    edition: WhichEdition = None,
    strict: Strict = False,
) -> None:
    """Write the demo venue as a file to start from."""
    from strikebook.commands.check import init

    init(file, edition and edition.value, strict)


@app.command(context_settings={"ignore_unknown_options": True})  # a net price may be negative
def send(
    action: Annotated[Action, Argument(metavar="buy|sell|cancel", help="What to do.")],
    words: Annotated[
        list[str],
        Argument(
            metavar="QUANTITY SYMBOL [PRICE] | CLORDID", help="The order, or the one to cancel."
        ),
    ],
    tif: Annotated[
        str, Option(help="day, ioc, fok, gtc, gtd, opg, or cls for at the close.")
    ] = "day",
    capacity: Annotated[str, Option(help="C is a customer, F a firm, M a market maker.")] = "C",
    field: Annotated[
        list[str] | None, Option(metavar="NAME=VALUE", help="Any other BOE field. Repeatable.")
    ] = None,
    protocol: Annotated[Protocol, Option(help="The session's dialect.")] = Protocol.BOE3,
    username: Annotated[str, Option(help="The session's username.")] = "DEMO",
    sub_id: Annotated[
        str | None, Option(help="Its sub id. The demo's are 0003 for boe3 and 0002 for boe2.")
    ] = None,
    password: Annotated[str, Option(envvar="STRIKEBOOK_PASSWORD", help="Its password.")] = "DEMO",
    wait: Annotated[float, Option(min=0, help="Seconds to wait for more answers.")] = 0.5,
    info: Info = None,
    control: Control = DEMO_CONTROL,
    all_or_none: Annotated[bool, Option("--all-or-none", help="Trade only in full.")] = False,
    cross: Annotated[Cross | None, Option(help="Send it as a cross's agency order.")] = None,
    contra_capacity: Annotated[
        str | None, Option(help="Of a cross's other side. By default F, but B in a SAM.")
    ] = None,
) -> None:
    """Send an order or a cancel, and print the answers. With no price, it is a market order.

    Exits 1 if the request is rejected. Example: strikebook send buy 5 XYZC50 1.85

    In place of a symbol, give a strategy's legs, each with its side and any ratio:
    strikebook send buy 5 +XYZC50,-2:XYZC54 0.40

    A stock leg is the underlying, with its shares: strikebook send buy 5 -XYZC50,+100:XYZ 48.20
    """
    from strikebook.client.orders import OrderClient
    from strikebook.commands.locate import find_exchange
    from strikebook.commands.send import order, parse_fields, send

    fields: dict[str, Any] = parse_fields(field or [])
    if unknown := [word for word in words if word.startswith("--")]:
        raise UserError(f"send has no option {unknown[0]}: see strikebook send --help")
    if action is Action.CANCEL and len(words) != 1:
        raise UserError("cancel takes one ClOrdID")
    if action is not Action.CANCEL and not (len(words) in (2, 3) and words[0].isdecimal()):
        raise UserError(f"{action} takes a quantity, a symbol and perhaps a price: 5 XYZC50 1.85")
    if cross and (all_or_none or tif.lower() != "day"):
        raise UserError("a cross takes neither --all-or-none nor --tif")
    if contra_capacity and not cross:
        raise UserError("--contra-capacity needs --cross")
    address = find_exchange(info, control)["order"]
    login: dict[str, Any] = {"username": username, "password": password, "protocol": protocol}
    login["sub_id"] = sub_id or f"000{protocol[-1]}"

    async def act(client: "OrderClient") -> None:
        if action is Action.CANCEL:
            client.cancel(words[0], **fields)
        else:
            plain = {"time_in_force": tif.lower(), "all_or_none": all_or_none}
            crossed = {"cross": cross, "contra_capacity": contra_capacity}
            terms = {**fields, "capacity": capacity, **(crossed if cross else plain)}
            await order(client, action, int(words[0]), *words[1:], **terms)

    raise typer.Exit(send(lambda: OrderClient(address, **login), act, wait))


@app.command()
def watch(
    feed: Annotated[
        str, Argument(help="pitch, top, auction, any of them after complex_, or drop.")
    ],
    unit: Annotated[int | None, Option(help="Only this matching unit.")] = None,
    trades: Annotated[bool, Option("--trades", help="Only executions and trade breaks.")] = False,
    everything: Annotated[
        bool, Option("--all", help="Show Time, Symbol Mapping and Transaction messages too.")
    ] = False,
    ladder: Annotated[
        str | None, Option(metavar="SYMBOL", help="Show this symbol's book instead, live.")
    ] = None,
    firm: Annotated[str | None, Option(help="Only this firm's drop feed.")] = None,
    username: Annotated[str, Option(help="A feed session's username, for --ladder.")] = "DEMO",
    sub_id: Annotated[str, Option(help="Its sub id.")] = "0001",
    password: Annotated[str, Option(envvar="STRIKEBOOK_PASSWORD", help="Its password.")] = "DEMO",
    interface: Annotated[str, Option(help="The address to join multicast on.")] = "127.0.0.1",
    info: Info = None,
    control: Control = DEMO_CONTROL,
) -> None:
    """Print a live feed, decoded."""
    from strikebook.commands.ladder import show_ladder
    from strikebook.commands.locate import find_exchange
    from strikebook.commands.watch import choose_lines, is_shown, watch

    lines = choose_lines(find_exchange(info, control), feed, unit, firm)
    try:
        if ladder is None:
            watch(lines, interface, lambda each: is_shown(each, trades, everything))
        else:
            login = {"username": username, "sub_id": sub_id, "password": password}
            show_ladder(lines, ladder, interface=interface, **login)
    except KeyboardInterrupt:
        raise typer.Exit from None


@app.command()
def decode(
    file: Annotated[Path, Argument(help="A pcap or pcapng file.")],
    as_json: Annotated[bool, Option("--json", help="Print one JSON object a line.")] = False,
) -> None:
    """Decode the BOE and feed traffic in a capture."""
    from strikebook.commands.decode import decode

    decode(file, as_json)


@app.command()
def history(
    data: Annotated[Path, Argument(metavar="DIR", help="The folder of serve --data.")],
    out: Annotated[Path, Option(metavar="DIR", help="Where to write the files.")],
    day: Annotated[
        str | None, Option(metavar="YYYY-MM-DD", help="By default, the latest recorded day.")
    ] = None,
) -> None:
    """Write a recorded day as trades.csv, orders.csv, rejects.csv and one pcap for each feed."""
    from strikebook.commands.history import history

    history(data, out, day)


@app.command()
def certify(
    command: Annotated[
        list[str] | None, Argument(metavar="[-- COMMAND...]", help="The member's program.")
    ] = None,
    suite: Annotated[
        list[str] | None,
        Option(metavar="NAME", help='A suite, "all", or a scenario file. Repeatable.'),
    ] = None,
    config: Annotated[
        Path | None, Option(metavar="FILE", help="The venue file. Without it, the demo venue.")
    ] = None,
    junit: Annotated[Path | None, Option(metavar="FILE", help="Write JUnit XML here.")] = None,
    html: Annotated[Path | None, Option(metavar="FILE", help="Write an HTML page here.")] = None,
    timeout: Annotated[
        float | None,
        Option(min=0.1, metavar="SECONDS", help="For each suite: 120, or a day with no command."),
    ] = None,
    show: Annotated[bool, Option("--list", help="Print what the client must do.")] = False,
    edition: WhichEdition = None,
    strict: Strict = False,
) -> None:
    """Run a member's program against a private exchange, and grade it.

    The program finds the info file's path in STRIKEBOOK_INFO. With no command, it waits for a
    client to connect. Exits 0 if it passed, 1 if it failed, and 2 if it could not be run.
    """
    from strikebook.commands.certify import certify, list_suites
    from strikebook.venue.load import Overrides

    overrides = Overrides(edition and edition.value, strict)
    if show:
        list_suites(config, overrides, suite or [])
        return
    seconds = timeout or (120 if command else 86_400)
    raise typer.Exit(certify(config, overrides, suite or [], command or [], seconds, junit, html))


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a user's text may not fit the locale
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="strikebook")
    except UserError as error:
        print(f"strikebook: {error}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("strikebook: out of memory: allow it more, or give it less to read", file=sys.stderr)
        sys.exit(2)

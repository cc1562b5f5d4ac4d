"""The command line. Each command imports what it needs when it runs, to keep start-up quick."""

import gc
import io
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from strikebook.commands.lean import import_libraries
from strikebook.commands.options import (
    Action,
    Clock,
    Config,
    Control,
    Cross,
    Info,
    Password,
    Protocol,
    Strict,
    SubId,
    Username,
    WhichEdition,
)
from strikebook.errors import UserError

if TYPE_CHECKING:
    from strikebook.client.orders import OrderClient

app = typer.Typer(
    help="An options exchange for your laptop and CI, speaking Cboe BOE and Multicast PITCH.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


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
    file: Annotated[Path | None, Argument(help="The venue file, as for --config.")] = None,
    config: Config = None,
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
    raise typer.Exit(serve(_venue_file(file, config), info, capture, data, overrides))


@app.command()
def check(
    file: Annotated[Path | None, Argument(help="The venue file.")] = None,
    config: Annotated[Path | None, Option(metavar="FILE", help="The same, as a flag.")] = None,
    everything: Annotated[bool, Option("--all", help="Print all of a long listing.")] = False,
) -> None:
    """Validate a venue file, and print what it defines."""
    gc.disable()  # a listing is many objects, and no garbage
    from strikebook.commands.check import check

    if (path := _venue_file(file, config)) is None:
        raise UserError("name the venue file to check: strikebook check --config venue.toml")
    check(path, everything)


@app.command()
def init(
    file: Annotated[Path | None, Argument(help="The file to write. By default venue.toml.")] = None,
    config: Annotated[Path | None, Option(metavar="FILE", help="The same, as a flag.")] = None,
    edition: WhichEdition = None,
    strict: Strict = False,
    chain: Annotated[
        Path | None,
        Option(
            metavar="DOWNLOAD", help="Take the market from Cboe's option chain or DataShop file."
        ),
    ] = None,
    ticker: Annotated[
        list[str] | None,
        Option(metavar="NAME=PRICE", help="Make up a chain, as for SPY=600. Repeatable."),
    ] = None,
) -> None:
    """Write a venue file to start from: the demo's, or one with a real chain."""
    from strikebook.commands.init import init

    path = _venue_file(file, config) or Path("venue.toml")
    init(path, edition and edition.value, strict, chain, ticker or [])


def _venue_file(file: Path | None, config: Path | None) -> Path | None:
    if file and config and file != config:
        raise UserError(f"two venue files are named, {file} and {config}: give one")
    return file or config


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
    protocol: Annotated[Protocol | None, Option(help="The session's dialect.")] = None,
    username: Username = None,
    sub_id: SubId = None,
    password: Password = None,
    config: Config = None,
    wait: Annotated[float, Option(min=0, help="Seconds to wait for more answers.")] = 0.5,
    info: Info = None,
    control: Control = None,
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
    from strikebook.commands.logins import Login, find_login, locate, read_venue
    from strikebook.commands.send import join_osi, order, parse_fields, send

    fields: dict[str, Any] = parse_fields(field or [])
    words = join_osi(words)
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
    venue = read_venue(config)
    found = locate(venue, info, control)
    given = Login(username, sub_id, protocol and protocol.value, password)
    login = find_login(given, "order", venue, found)

    async def act(client: "OrderClient") -> None:
        if action is Action.CANCEL:
            client.cancel(words[0], **fields)
        else:
            plain = {"time_in_force": tif.lower(), "all_or_none": all_or_none}
            crossed = {"cross": cross, "contra_capacity": contra_capacity}
            terms = {**fields, "capacity": capacity, **(crossed if cross else plain)}
            await order(client, action, int(words[0]), *words[1:], **terms)

    raise typer.Exit(send(found, login, act, wait))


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
    username: Username = None,
    sub_id: SubId = None,
    password: Password = None,
    config: Config = None,
    interface: Annotated[str, Option(help="The address to join multicast on.")] = "127.0.0.1",
    info: Info = None,
    control: Control = None,
) -> None:
    """Print a live feed, decoded."""
    from strikebook.commands.ladder import show_ladder
    from strikebook.commands.locate import find_symbol
    from strikebook.commands.logins import Login, find_login, locate, read_venue
    from strikebook.commands.watch import choose_lines, is_shown, watch

    venue = read_venue(config)
    found = locate(venue, info, control)
    lines = choose_lines(found, feed, unit, firm)
    try:
        if ladder is None:
            watch(lines, interface, lambda each: is_shown(each, trades, everything))
        else:
            login = find_login(Login(username, sub_id, None, password), "feed", venue, found)
            keys = {k: v for k, v in login._asdict().items() if k != "protocol"}
            show_ladder(lines, find_symbol(found, ladder), interface=interface, **keys)
    except KeyboardInterrupt:
        raise typer.Exit from None


@app.command()
def decode(
    file: Annotated[Path, Argument(help="A pcap or pcapng file, or - for standard input.")],
    as_json: Annotated[bool, Option("--json", help="Print one JSON object a line.")] = False,
    message: Annotated[
        list[str] | None, Option(metavar="NAME", help='Only these, as "New Order". Repeatable.')
    ] = None,
    symbol: Annotated[
        list[str] | None, Option(help="Only what is about this series or strategy. Repeatable.")
    ] = None,
    order: Annotated[
        list[str] | None, Option(metavar="CLORDID", help="Only this order's life. Repeatable.")
    ] = None,
) -> None:
    """Decode the BOE, FIX and feed traffic in a capture."""
    from strikebook.commands.decode import decode

    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # so that `| head` ends it quietly
    decode(file, as_json, message or [], symbol or [], order or [])


@app.command()
def examples(
    folder: Annotated[Path, Argument(help="Where to write them.")] = Path("examples"),
) -> None:
    """Write out the example client, a market maker with its tests, and CI jobs."""
    from strikebook.commands.examples import write_examples

    write_examples(folder)


@app.command()
def dictionary() -> None:
    """Print the FIX data dictionary, in the XML that QuickFIX reads."""
    from protocol.fix.dictionary import data_dictionary

    print(data_dictionary(), end="")


@app.command()
def replay(
    file: Annotated[Path, Argument(help="A capture, or the folder that history wrote.")],
    to: Annotated[
        str | None, Option(metavar="HOST:PORT", help="Send its feed packets here, unchanged.")
    ] = None,
    speed: Annotated[str, Option(metavar="N|max", help="Times the recorded pace.")] = "1",
    feed: Annotated[
        str | None, Option(metavar="NAME", help="Only this feed, such as pitch.")
    ] = None,
    unit: Annotated[int | None, Option(help="Only this matching unit.")] = None,
    line: Annotated[
        str | None, Option(metavar="HOST:PORT", help="Only what was recorded on this address.")
    ] = None,
    interface: Annotated[str, Option(help="The address to send multicast from.")] = "127.0.0.1",
    ttl: Annotated[
        int, Option(min=0, max=255, help="Multicast's TTL. 0 stays on this machine.")
    ] = 0,
    session: Annotated[
        bool, Option("--session", help="Send its BOE requests, and compare the answers.")
    ] = False,
    member: Annotated[
        str | None, Option(metavar="USERNAME", help="Only this recorded member's sessions.")
    ] = None,
    username: Annotated[str | None, Option(help="Log in so, in place of the recorded one.")] = None,
    sub_id: Annotated[str | None, Option(help="Likewise, for the sub id.")] = None,
    password: Password = None,
    config: Config = None,
    info: Info = None,
    control: Control = None,
) -> None:
    """Play a capture again: its feeds to a handler, or its requests to a running exchange.

    With --session it exits 1 if the answers differ from those that were recorded.
    """
    if session == (to is not None):
        raise UserError("give either --to HOST:PORT, to replay feeds, or --session")
    if to is not None:
        from strikebook.replay.feeds import Choice, replay_feeds

        replay_feeds(file, Choice(feed, unit, line), to, speed, interface, ttl)
        return
    from strikebook.commands.logins import Login, locate, read_venue
    from strikebook.replay.sessions import replay_sessions

    venue = read_venue(config)
    login = Login(username, sub_id, None, password)
    raise typer.Exit(replay_sessions(file, member, login, venue, locate(venue, info, control)))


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
    config: Config = None,
    junit: Annotated[Path | None, Option(metavar="FILE", help="Write JUnit XML here.")] = None,
    html: Annotated[Path | None, Option(metavar="FILE", help="Write an HTML page here.")] = None,
    timeout: Annotated[
        float | None,
        Option(min=0.1, metavar="SECONDS", help="120 for each suite, or a day with no command."),
    ] = None,
    show: Annotated[bool, Option("--list", help="Print what the client must do.")] = False,
    edition: WhichEdition = None,
    strict: Strict = False,
    as_is: Annotated[
        bool,
        Option("--as-is", help="Keep the venue's addresses and series, and run the program once."),
    ] = False,
    series: Annotated[
        list[str] | None,
        Option(metavar="NAME=SYMBOL", help="With --as-is, put a step on this series. Repeatable."),
    ] = None,
    skip: Annotated[
        list[str] | None, Option(metavar="STEP", help="Leave a step out, by its name. Repeatable.")
    ] = None,
    from_capture: Annotated[
        Path | None, Option(metavar="FILE", help="Grade a recorded client, with no exchange.")
    ] = None,
) -> None:
    """Run a member's program against a private exchange, and grade it.

    The program finds the info file's path in STRIKEBOOK_INFO. With no command, it waits for a
    client to connect. Exits 0 if it passed, 1 if it failed, and 2 if it could not be run.
    """
    from strikebook.commands.certify import Request, certify, certify_capture, list_suites
    from strikebook.venue.load import Overrides

    overrides = Overrides(edition and edition.value, strict)
    request = Request(config, overrides, suite or [], as_is, series or [], skip or [], junit, html)
    if show:
        list_suites(request)
    elif from_capture is not None:
        raise typer.Exit(certify_capture(request, from_capture, command or []))
    else:
        raise typer.Exit(certify(request, command or [], timeout))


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

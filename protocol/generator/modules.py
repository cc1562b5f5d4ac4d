"""Puts the generated modules together."""

from collections.abc import Iterable
from typing import Any

from protocol import boe2, boe3, complex_pitch, drop, feed, pitch, recovery, top
from protocol.generator import catalogue, reports, requests
from protocol.generator.catalogue import FEED_ITEMS, ITEMS_READ, ITEMS_WRITTEN, identifier
from protocol.generator.source import INTEGERS, Source, attributes, item_attributes, with_init
from protocol.generator.writers import Write
from protocol.layout import flatten
from protocol.message import Message

FEEDS = {
    "pitch": feed.declared_in(vars(pitch)),
    "complex_pitch": feed.declared_in(vars(complex_pitch)),
    "top": feed.declared_in(vars(top.SIMPLE)),
    "complex_top": feed.declared_in(vars(top.COMPLEX)),
    "drop": feed.declared_in(vars(drop)),
    "recovery": recovery.MESSAGES,
}
_FEED_READERS = {
    "pitch": (catalogue.ORDER_MESSAGE, pitch.MESSAGES),
    "complex_pitch": (catalogue.ORDER_MESSAGE, complex_pitch.MESSAGES),
    "recovery": (catalogue.RECOVERY_REQUEST, recovery.MESSAGES),
}
_LIBRT = ["BytesWriter", *(f"{way}_{e}" for way in ("read", "write") for e in INTEGERS.values())]
_IMPORTS = {
    "contextlib": "suppress",
    "typing": "Final",
    "librt.strings": ", ".join(_LIBRT),
    "mypy_extensions": "mypyc_attr",
    "protocol.wire": """LETTERS, NULS, SPACED_LETTERS, SPACES, MisfitError, Output, Request,
        first_invalid_bit, is_printable, patch_u16, write_text""",
    "protocol.generated.records": ", ".join(
        {"Instructions", "OrderFields", *ITEMS_READ.values(), *ITEMS_WRITTEN.values()}
    ),
    "protocol.generated.requests": ", ".join(kind.name for kind in catalogue.REQUESTS),
    "protocol.generated.reports": "Writer",
    "protocol.generated.feed_records": "DefinedLeg, OrderMessage, RecoveryRequest",
}


def generate() -> dict[str, str]:
    """The source of each module. It is not yet formatted, and imports more than it needs."""
    sources: dict[str, Source] = {}

    def module(name: str, summary: str) -> Source:
        source = sources[name] = Source()
        source.add(f'"""{summary} Generated: do not edit."""')
        own = f"protocol.generated.{name}"
        source.add(*(f"from {e} import ({names})" for e, names in _IMPORTS.items() if e != own))
        return source

    _records(module("records", "The parts that BOE messages of both dialects are made of."))
    source = module("requests", "The BOE messages from a member, whatever their dialect.")
    for kind in catalogue.REQUESTS:
        requests.kind_class(source, kind, requests.INBOUND, "Request")
    reports.interface(module("reports", "The BOE messages to a member, whatever their dialect."))
    for version, inbound, outbound, later in (
        (2, boe2.INBOUND, reports.V2, reports.LATER_V2),
        (3, boe3.INBOUND, reports.V3, {}),
    ):
        source = module(f"boe{version}_requests", f"Reads BOE v{version}.")
        requests.reading(source, catalogue.REQUESTS, inbound.messages, "Request")
        source = module(f"boe{version}_reports", f"Writes BOE v{version}.")
        reports.codes(source, outbound | later)
        reports.dialect(source, f"V{version}Writer", outbound)
        if later:
            reports.dialect(source, f"LaterV{version}Writer", later, f"V{version}Writer")

    _feed_records(module("feed_records", "What the feeds' readers give, and their groups' items."))
    _function(module("headers", "Writes the Sequenced Unit Header."), "Unit Header", feed.HEADER)
    for name, messages in FEEDS.items():
        source = module(name, f"The messages that `protocol` declares for {name}.")
        for message in messages.values():
            _function(source, message.name, message.declaration)
        if name in _FEED_READERS:
            kind, known = _FEED_READERS[name]
            requests.reading(source, [kind], list(known.values()))
    return {name: "\n".join(source.lines) + "\n" for name, source in sources.items()}


def _parts(messages: Iterable[Message]) -> list[Any]:
    return [part for message in messages for part in flatten(message.declaration)]


def _records(source: Source) -> None:
    requests.instructions(source)
    reports.records(source)
    for item, fields in item_attributes(_parts(requests.INBOUND), ITEMS_READ).items():
        if item not in ITEMS_WRITTEN.values():
            with source.record(item):
                source.add(*(str(e) for name, e in fields.items() if name not in catalogue.UNREAD))


def _feed_records(source: Source) -> None:
    everything = [message for messages in FEEDS.values() for message in messages.values()]
    for item, fields in item_attributes(_parts(everything), FEED_ITEMS).items():
        with source.record(item):
            with_init(source, fields.values())
    for kind in (catalogue.ORDER_MESSAGE, catalogue.RECOVERY_REQUEST):
        requests.kind_class(source, kind, everything)


def _function(source: Source, name: str, declaration: Any) -> None:
    parts = flatten(declaration)
    fields = [f"{each.name}: {each.type}" for each in attributes(parts, FEED_ITEMS).values()]
    with source.block(
        f"def {identifier(name)}({', '.join(['out: BytesWriter', *fields])}) -> None:"
    ):
        Write(source).message(parts)

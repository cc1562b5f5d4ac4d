"""The modules that write BOE: one `Writer` for the gateway, and a subclass for each dialect."""

from functools import partial

from protocol import boe2, boe3
from protocol.boe2.common import LATER
from protocol.generator import catalogue
from protocol.generator.catalogue import ITEMS_WRITTEN, PER_ORDER, V2_NAMES, identifier
from protocol.generator.requests import INBOUND, INSTRUCTIONS
from protocol.generator.source import Attributes, Source, attributes, item_attributes, with_init
from protocol.generator.writers import Write, as_argument
from protocol.layout import Part, flatten
from protocol.message import Message

V3 = boe3.OUTBOUND.by_name


def _by_v3_names(messages: dict[str, Message]) -> dict[str, Message]:
    return {name: messages[own] for name in V3 if (own := V2_NAMES.get(name, name)) in messages}


V2 = _by_v3_names({k: each for k, each in boe2.OUTBOUND.by_name.items() if not each.revision})
"""Each dialect's messages, by their names in v3."""
LATER_V2 = _by_v3_names(boe2.OUTBOUND.of_revision(LATER))
"""Those that 2.11.101 adds or lays out differently."""
ORDER_FIELDS = PER_ORDER | catalogue.CHANGED_BY_THE_EXCHANGE
_NUMBERING = catalogue.identifiers("MatchingUnit SequenceNumber")
_ORDER = "order: OrderFields"


def _layouts(name: str) -> list[Message]:
    return [dialect[name] for dialect in (V3, V2, LATER_V2) if name in dialect]


def _parts(*names: str) -> list[Part]:
    return [part for name in names for e in _layouts(name) for part in flatten(e.declaration)]


def takes_order(name: str) -> bool:
    return not catalogue.NOT_ABOUT_AN_ORDER.match(name)


def is_from_order(name: str, field: str) -> bool:
    is_own = field in catalogue.NOT_FROM_THE_ORDER.get(name, ())
    return takes_order(name) and not is_own and (field in ORDER_FIELDS or field in INSTRUCTIONS)


def arguments(name: str) -> Attributes:
    """What a report is given beside its order."""
    zero = set(catalogue.ALWAYS_ZERO)
    if not any(message.sequenced for message in _layouts(name)):
        zero |= _NUMBERING
    found = attributes(_parts(name), ITEMS_WRITTEN)
    return {k: each for k, each in found.items() if k not in zero and not is_from_order(name, k)}


def records(source: Source) -> None:
    known = attributes([part for e in INBOUND for part in flatten(e.declaration)], ITEMS_WRITTEN)
    with source.record("OrderFields", summary="An order, as its reports repeat it."):
        own = [each for name, each in known.items() if name in ORDER_FIELDS]
        with_init(source, ["instructions: Instructions", *own])
    for item, fields in item_attributes(_parts(*V3), ITEMS_WRITTEN).items():
        with source.record(item):
            if item == ITEMS_WRITTEN["Groups"]:
                own = [e for k, e in fields.items() if k not in ORDER_FIELDS | INSTRUCTIONS.keys()]
                with_init(source, [_ORDER, *own])
            else:
                with_init(source, fields.values())


def _signature(name: str) -> str:
    own = list(map(str, arguments(name).values()))
    parameters = ["self", *[_ORDER] * takes_order(name), *["*"] * bool(own), *own]
    return f"def {identifier(name)}({', '.join(parameters)}) -> None:"


def interface(source: Source) -> None:
    with source.block("class Writer(Output):"):
        source.add(
            '"""Writes BOE messages, which go by their names in v3.',
            "",
            "A method takes the fields of both dialects, and sends those that its own has.",
            "It does nothing if its dialect has no such message.",
            '"""',
        )
        for name in V3:
            with source.block(_signature(name)):
                source.add(f'"""{name}."""')


def _locate(name: str, message: Message, field: str, item: str) -> str | None:
    if is_from_order(name, field):
        order = f"{item}.order" if item else "order"
        if field in ORDER_FIELDS:
            return f"{order}.{field}"
        value = f"{order}.instructions.{field}"
        return f"{value} or 0" if field in catalogue.ABSENT_INSTRUCTIONS else value
    is_zero = field in catalogue.ALWAYS_ZERO or (field in _NUMBERING and not message.sequenced)
    return None if is_zero else as_argument(field, item)


def codes(source: Source, messages: dict[str, Message]) -> None:
    names = {name: message.code for name, message in messages.items()}
    source.add(f"CODES: Final = {names!r}", '"""Each message\'s type, by its name in v3."""')


def dialect(source: Source, title: str, messages: dict[str, Message], base: str = "Writer") -> None:
    with source.block(f"class {title}({base}):"):
        for name, message in messages.items():
            with source.block(_signature(name)):
                source.add(f"out = self.begin({name!r})")
                if message.bitfields_name:
                    source.add(f'bits = self.bitfields.get({message.code:#x}, b"")')
                    source.add("width = len(bits)")
                Write(source, partial(_locate, name, message)).message(flatten(message.declaration))

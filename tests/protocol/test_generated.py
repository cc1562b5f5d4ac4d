"""The generated codecs against construct's own reading of the same declarations."""

import ast
import re
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from librt.strings import BytesWriter

from exchange.model.editions import TODAY
from gateways.boe import dialects
from gateways.boe.dialects import V2, V3
from protocol import generated, pitch
from protocol.fields import Text
from protocol.generated import feed_records, records
from protocol.generator import catalogue, modules, reports
from protocol.generator.catalogue import identifier
from protocol.wire import MalformedError
from tests.protocol.test_dictionaries import value_for

randomly = settings(max_examples=8, deadline=None, derandomize=True)
rngs = st.randoms(use_true_random=True)


def cases(pairs):
    return [
        pytest.param(*pair, id=f"{getattr(pair[0], 'name', pair[0])} {pair[1]}") for pair in pairs
    ]


LATEST = dialects.of(TODAY).values()  # these read every layout, and write every message
REQUESTS = cases((dialect, each) for dialect in LATEST for each in dialect.inbound.messages)
REPORTS = cases((dialect, name) for dialect in LATEST for name in dialect.codes)
REPORTS += cases((V2, name) for name in V2.codes if name != "Purge Notification")
FEED_MESSAGES = cases((feed, each) for feed, own in modules.FEEDS.items() for each in own.values())


def test_the_committed_code_is_what_the_generator_writes():
    def meaning(source):
        return [ast.dump(e) for e in ast.parse(source).body if not isinstance(e, ast.ImportFrom)]

    committed = {path.stem: path for path in Path(generated.__file__).parent.glob("[a-z]*.py")}
    fresh = modules.generate()
    assert set(committed) == set(fresh)
    stale = [
        name
        for name, path in committed.items()
        if meaning(path.read_text()) != meaning(fresh[name])
    ]
    assert stale == [], "run `make generate`"


def random_fields(message, rng):
    chosen = {name for name in message.bits if rng.random() < 0.5}
    fields = value_for(message.declaration, chosen, rng)
    if message.bitfields_name:
        fields[message.bitfields_name] = tuple(
            message.bitfields_for(chosen) + bytes(rng.randrange(3))
        )
    return fields


def assert_holds(record, fields, others=None):
    """Each field is in `record`, or else in `others`."""
    for name, value in fields.items():
        if name in ("ScratchPad", "ParamGroupLength") or name.endswith("OrderBitfields"):
            continue
        attribute = identifier(name)
        found = getattr(record if hasattr(record, attribute) else others, attribute)
        if value and isinstance(value, tuple) and isinstance(value[0], dict):
            for item, own in zip(found, value, strict=True):
                assert_holds(item, own)
        else:
            assert found == value, name


@pytest.mark.parametrize(("dialect", "message"), REQUESTS)
@randomly
@given(rng=rngs)
def test_a_request_is_read_as_construct_built_it(dialect, message, rng):
    fields = random_fields(message, rng)
    frame = message.build(fields)
    if dialect.inbound.decode(message.code, frame, True)[0] is not message:
        return  # by chance, it fits the other layout of its type too
    request = dialect.read(message.code, frame)
    fields.pop(message.bitfields_name, None)
    assert (request.name, request.is_sequenced) == (message.name, message.sequenced)
    assert_holds(request, fields, request.instructions() if hasattr(request, "key") else None)
    for damaged in (frame[: rng.randrange(len(frame))], frame + bytes(20)):
        with pytest.raises(MalformedError, match=re.escape(message.name)):
            dialect.read(message.code, damaged)


@pytest.mark.parametrize(("dialect", "message"), [e for e in REQUESTS if "Order" in e.id])
@randomly
@given(rng=rngs)
def test_the_key_changes_with_the_instructions_and_nothing_else(dialect, message, rng):
    def read(fields):
        return dialect.read(message.code, message.build(fields))

    fields = random_fields(message, rng)
    if "Legs" in fields:
        fields["Legs"] = ({"LegPositionEffect": "O"},) * 2
    if not hasattr(request := read(fields), "key"):
        return
    for name, value in fields.items():
        if isinstance(value, tuple):
            continue
        other = value ^ 1 if isinstance(value, int) else "B" if value == "A" else "A"
        is_free = identifier(name) in {*catalogue.PER_ORDER, "sequence_number", "scratch_pad"}
        assert (read(fields | {name: other}).key == request.key) == is_free, name


@pytest.mark.parametrize("dialect", [V2, V3], ids=lambda each: each.name)
def test_the_first_unprintable_field_is_named(dialect):
    message = dialect.inbound.by_name["New Order"]
    texts = [name for name, kind in message.kinds.items() if isinstance(kind, Text)]
    for index, name in enumerate([*texts, ""]):
        fields = dict.fromkeys(texts[index:], "\x7f")
        frame = message.build(fields | {message.bitfields_name: tuple(message.permitted)})
        assert dialect.read(message.code, frame).unprintable() == name


def test_an_invalid_bit_leaves_the_fields_before_the_bitfields():
    message = V2.inbound.by_name["New Order"]
    frame = message.build({"ClOrdID": "A1", "Price": 7, "NewOrderBitfields": (4, 2)})
    request = V2.read(message.code, frame)
    assert (request.cl_ord_id, request.price, request.invalid_bit) == ("A1", 0, "byte 2 bit 2")


def as_order(values):
    """Takes an order's fields out of `values`."""
    order = records.OrderFields(records.Instructions())
    for name in list(values):
        if name in reports.ORDER_FIELDS:
            setattr(order, name, values.pop(name))
        elif name in reports.INSTRUCTIONS:
            setattr(order.instructions, name, values.pop(name))
    return order


def as_arguments(fields, items, module):
    def item(kind, own):
        values = as_arguments(own, items, module)
        return kind(as_order(values), **values) if kind is records.ReportedParty else kind(**values)

    return {
        identifier(name): tuple(item(getattr(module, items[name]), each) for each in value)
        if name in items
        else value
        for name, value in fields.items()
    }


@pytest.mark.parametrize(("dialect", "name"), REPORTS)
@randomly
@given(rng=rngs)
def test_a_report_is_written_as_construct_builds_it(dialect, name, rng):
    message, writer = dialect.message(name), dialect.writer(counts := {})
    zero = ["Reserved", "ReservedInternal", "InFlight"]
    zero += [] if message.sequenced else ["MatchingUnit", "SequenceNumber"]
    fields = {k: v for k, v in random_fields(message, rng).items() if k not in zero}
    expected = message.build(fields)
    writer.bitfields = {message.code: bytes(fields.pop(message.bitfields_name, ()))}
    values = as_arguments(fields, catalogue.ITEMS_WRITTEN, records)
    own = {key: values.pop(key) for key in reports.arguments(name) if key in values}
    order = [as_order(values)] if reports.takes_order(name) else []
    for _ in range(2):  # the second starts part of the way into the output
        getattr(writer, identifier(name))(*order, **own)
    assert (writer.take(), values, counts) == (expected * 2, {}, {name: 2})


@pytest.mark.parametrize(("feed", "message"), FEED_MESSAGES)
@randomly
@given(rng=rngs)
def test_a_feed_message_is_written_and_read_as_construct_does(feed, message, rng):
    module, out = import_module(f"{generated.__name__}.{feed}"), BytesWriter()
    fields = random_fields(message, rng)
    values = as_arguments(fields, catalogue.FEED_ITEMS, feed_records)
    getattr(module, identifier(message.name))(out, **values)
    assert out.getvalue() == message.build(fields)
    if message.name in catalogue.ORDER_MESSAGE.messages + catalogue.RECOVERY_REQUEST.messages:
        assert_holds(module.read(message.code, out.getvalue()), fields)


def test_long_text_is_cut_and_a_number_that_does_not_fit_is_refused():
    codec, out = import_module(f"{generated.__name__}.pitch"), BytesWriter()
    codec.trading_status(out, 0, "TOOLONGSYMBOL", "TX", "")
    assert pitch.TRADING_STATUS.parse(out.getvalue())["Symbol"] == "TOOLON"
    for quantity in (-1, 2**16):
        with pytest.raises((ValueError, OverflowError)):
            codec.reduce_size_short(out, 0, 1, quantity)

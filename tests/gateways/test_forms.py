"""A request that repeats another's bytes is decoded by a shorter way, to the same result."""

from itertools import pairwise
from random import Random

from gateways.boe.dialects import BY_NAME
from gateways.boe.forms import FORM, MAX_FORMS, Forms
from tests.protocol.test_compiler import value_for
from tests.support.wire import names


def test_forms_decode_as_construct_does(dialect):
    inbound, rng = BY_NAME[dialect].inbound, Random(1)
    forms, frames = Forms(inbound), []
    for _ in range(MAX_FORMS + 50):
        message = inbound.by_name[rng.choice(["New Order", "Cancel Order", "Modify Order"])]
        chosen = {name for name in message.bits if rng.random() < 0.05}
        fields = value_for(message.declaration, chosen, rng)
        fields[message.bitfields_name] = message.bitfields_for(chosen)
        for _ in range(2):
            other = value_for(message.declaration, chosen, rng)
            changed = {name: other[name] for name in rng.sample(sorted(other), 1)}
            frames.append((message, message.encode(fields | changed)))
    for message, frame in [each for pair in pairwise(frames) for each in pair]:
        found, fields = forms.decode(message.code, frame)
        fields.pop(FORM, None)
        assert (found, fields) == (message, message.parse(frame))


def test_layouts_of_one_size_are_not_confused():
    """Price and Symbol are both eight bytes, and here they lie at the same place."""
    inbound = BY_NAME["boe2"].inbound
    message, forms = inbound.by_name["New Order"], Forms(inbound)
    for fields in [{"Price": 7, "Capacity": "C"}, {"Symbol": "XYZ", "Capacity": "C"}] * 2:
        frame = message.encode(fields | {message.bitfields_name: message.bitfields_for(fields)})
        assert fields.items() <= forms.decode(message.code, frame)[1].items()


def test_one_form_may_name_series_of_two_roots(start):
    member = start("boe2").login()
    osi = {"MaturityDate": 20270319, "StrikePrice": "50", "PutOrCall": "1"}
    acks = [member.order("buy", 1, "1.00", Symbol=root, **osi)[0] for root in ("XYZ", "ABC")]
    assert names(acks) == ["Order Acknowledgment"] * 2
    assert [(ack["Symbol"], ack["MatchingUnit"]) for ack in acks] == [("XYZ", 1), ("ABC", 2)]

"""Random values for any BOE field: ones that are mostly accepted, and ones that mostly are not."""

from functools import cache
from string import ascii_letters, ascii_uppercase, digits

from tests.compare.venue import CENT, FIRMS

GROUPS = ("Groups", "Legs", "Quotes", "CustomGroupIDs", "Units", "ParamGroups")
_HEADER = ("MessageLength", "MessageType", "MatchingUnit", "Reserved", "SequenceNumber", "NoLegs")
_PRINTABLE = "".join(map(chr, range(32, 127)))
_UNPRINTABLE = "\0\1\t\n\x1f\x7f\x80\xa0\xe9\xff"
_EDGES = [0, 0, 0, 1, 2, 3, 50, 101, -CENT, 10_050, 65_535, 65_536, 999_999, 10**6, 10**10]

CHOICES = {
    "AttributedQuote": "NNYCZ",
    "CancelOrigOnReject": "NNY",
    "Capacity": "CCCFFMMUNBJ",
    "Compression": "N",
    "CustomGroupID": (1, 2, 3, 65_535),
    "DisplayIndicator": "VPmmR",
    "DrillThruProtection": (0, CENT, 5 * CENT, 50 * CENT),
    "ExDestination": "AWXZg",
    "FloorRoutingInst": "E",
    "OpenClose": "OOC",
    "PreventMatch": ("NF", "OF", "BF", "SF", "DF", "dF", "NM", "OM1", "DM", "dM1", "BFx", ""),
    "PriceType": "2",
    "RouteDeliveryMethod": ("RTI", "RTF"),
    "RoutStrategy": ("SWPA", "ROUT"),
    "RoutingFirmID": ("RTA", "RTBB", "AAAA"),
    "SessionEligibility": "RAB",
    "TargetPartyID": tuple(FIRMS)[2:],
    "TiedHedge": "N",
    "UseDrillThruOverride": "NY",
}
_DEPENDENT = """AuctionID AuctionId AutoMatch AutoMatchPrice ClearingFirm DisplayRange ExecInst
    GiveUpFirmID LastPriority LegCFICode CFICode LegMaturityDate LegStrikePrice MassCancel
    MassCancelID MassCancelInst MassCancelLockout MaturityDate MaxFloor MinQty OrdType OrigClOrdID
    Price PutOrCall RiskReset RiskRoot RoutingInst SizeModifier StopPx StrikePrice
    TargetMatchingUnit TimeInForce"""
DEPENDENT = set(_DEPENDENT.split())
"""Fields that are valid only in step with others, so that each kind of request sets its own."""


@cache
def shapes(message):
    """By field that a member fills in: the size of text, or the range of a number."""
    found = {}
    for name, kind in message.kinds.items():
        if name not in _HEADER + GROUPS and not name.endswith(("Cnt", "Bitfields", "OfUnits")):
            size = kind.sizeof()
            full, values = kind.parse(b"\xff" * size), 2 ** (8 * size)
            lowest = -values // 2 if full == -1 else 0
            found[name] = size if isinstance(full, str) else range(lowest, lowest + values)
    return found


def text(random, size, alphabet=None):
    alphabet = alphabet or random.choice([ascii_uppercase, ascii_letters + digits, _PRINTABLE])
    return "".join(random.choices(alphabet, k=random.choice([size, random.randint(1, size)])))


def good(random, name, shape):
    if name in CHOICES:
        return random.choice(CHOICES[name])
    if isinstance(shape, int):
        return text(random, shape)
    return random.choice([random.randrange(1, 100), random.randrange(shape.start, shape.stop)])


def filled(random, message, share):
    """That share of the fields whose values depend on no other."""
    return {
        name: good(random, name, shape)
        for name, shape in shapes(message).items()
        if name not in DEPENDENT and random.random() < share
    }


def unprintable(random, size):
    value = list(text(random, size))
    value[random.randrange(len(value))] = random.choice(_UNPRINTABLE)
    return "".join(value)


def bad(random, shape, old):
    if not isinstance(shape, int):
        near = (old or 0) + random.choice([1, -1, 50])
        return fit(random.choice([*_EDGES, near, near, shape[0], shape[-1]]), shape)
    old, code = old or "", random.choice("0123456789" * 2 + "ABCDEFGLMNOPQRSTXYZfrsm")
    marked = random.choice('~,;@|" =') + old
    choices = ["", code, code, old[:-1] + code, old + " ", old.lower(), marked]
    return random.choice([*choices, text(random, shape), unprintable(random, shape)])[:shape]


def fit(number, shape):
    return max(shape[0], min(number, shape[-1]))

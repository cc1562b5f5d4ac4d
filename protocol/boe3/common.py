"""The parts that BOE v3 messages share."""

import construct as c

from protocol.boe import Direction
from protocol.boe_fields import members, record
from protocol.fields import U8, group

PROVISIONAL = "1.0.10"  # whose complex layouts were never live
LEGS = group("LegCnt", "Legs", record("Symbol MaturityDate StrikePrice CFICode RatioQty Side"))


def direction() -> Direction:
    # Reserved is decoded, since a member must send it as zero (section 2.1).
    header = members("MatchingUnit", "Reserved" / U8, "SequenceNumber")
    return Direction(b"\xb0\xe3", c.Int16ul, header)

"""BOE v2 for EDGX Options: the messages of 2.10.11, and what 2.11.101 adds and changes."""

from protocol.boe2.inbound import INBOUND
from protocol.boe2.outbound import OUTBOUND

__all__ = ["INBOUND", "OUTBOUND"]

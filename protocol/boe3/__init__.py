"""BOE v3 for EDGX Options: the messages of 1.0.10, and the layouts that 1.1.23 adds."""

from protocol.boe3.inbound import INBOUND
from protocol.boe3.outbound import OUTBOUND

__all__ = ["INBOUND", "OUTBOUND"]

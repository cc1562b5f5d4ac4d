"""Each fault, as the control API and scenario files write it."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

Milliseconds = Annotated[int, Meta(ge=1, le=60_000)]


class Kind(Struct, tag_field="kind", forbid_unknown_fields=True, kw_only=True):
    pass


class PacketFault(Kind, kw_only=True):
    feed: str
    unit: int | None = None
    line: Literal["a", "b", "gap"] | None = None  # by default, both A and B
    count: Annotated[int, Meta(ge=1)] = 1  # on each line
    percent: Annotated[float, Meta(gt=0, le=100)] = 100  # each packet's chance of being hit


class DropPackets(PacketFault, tag="drop_packets"):
    pass


class DuplicatePackets(PacketFault, tag="duplicate_packets"):
    pass


class ReorderPackets(PacketFault, tag="reorder_packets", kw_only=True):
    ms: Milliseconds = 1000  # the longest wait for a packet to follow


class DelayPackets(PacketFault, tag="delay_packets", kw_only=True):
    ms: Milliseconds = 100


class SessionFault(Kind, kw_only=True):
    username: str = ""  # a scenario leaves it out, for the session that set off the step
    sub_id: str | None = None
    port: Literal["order", "bulk", "purge", "drop"] | None = None


class Disconnect(SessionFault, tag="disconnect"):
    pass


class Stall(SessionFault, tag="stall", kw_only=True):
    ms: Milliseconds = 1000


class SplitWrites(SessionFault, tag="split_writes", kw_only=True):
    bytes: Annotated[int, Meta(ge=1, le=65_535)] = 16  # the most in one piece


class Clear(Kind, tag="clear"):
    pass


Fault = (
    DropPackets
    | DuplicatePackets
    | ReorderPackets
    | DelayPackets
    | Disconnect
    | Stall
    | SplitWrites
    | Clear
)

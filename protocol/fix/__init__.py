"""FIX 4.2, with the messages of Cboe's FIX specification 2.8.7."""

from protocol.fix.framing import Tags, base36, encode, nanoseconds, take, timestamp

__all__ = ["Tags", "base36", "encode", "nanoseconds", "take", "timestamp"]

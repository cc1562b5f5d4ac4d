"""How each feed's messages are read, by the feed's name and then by message type."""

from protocol import complex_pitch, drop, pitch, top
from protocol.message import Message

MESSAGES: dict[str, dict[int, Message]] = {
    "pitch": pitch.MESSAGES,
    "top": top.MESSAGES,
    "auction": pitch.MESSAGES,
    "complex_pitch": complex_pitch.MESSAGES,
    "complex_top": top.COMPLEX_MESSAGES,
    "complex_auction": complex_pitch.MESSAGES,
    "drop": drop.MESSAGES,
}

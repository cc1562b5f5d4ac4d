"""A PITCH book builder written from the spec's field tables, sharing nothing with `protocol`."""

import struct
from collections import Counter, defaultdict

_ADDS = {0x21: ("<QcI6sQ", 1), 0x22: ("<QcH6sH", 100), 0x2F: ("<QcI8sQ", 1)}
_MODIFIES = {0x27: ("<QIQ", 1), 0x28: ("<QHH", 100)}
_CUTS = {0x23: "<QI", 0x24: "<QI", 0x25: "<QI", 0x26: "<QH"}
_SIZES = {0x20: 6, 0x21: 34, 0x22: 26, 0x23: 27, 0x25: 18, 0x26: 16, 0x27: 27, 0x28: 19, 0x29: 14}
_SIZES |= {0x2A: 42, 0x2B: 34, 0x2C: 14, 0x2D: 6, 0x2F: 50, 0x31: 18, 0x97: 6, 0xBC: 6, 0xBD: 6}
_SIZES |= {0x96: 27, 0xAD: 47, 0xAE: 14, 0xAF: 34, 0xD1: 64, 0x24: 39}


def frames(packet):
    """A packet's unit, first sequence number and messages."""
    length, count, unit, sequence = struct.unpack_from("<HBBI", packet)
    messages, at = [], 8
    while at < length:
        messages.append(packet[at : at + packet[at]])
        at += packet[at]
    assert (at, len(messages)) == (len(packet), count)
    return unit, sequence, messages


class PitchBook:
    def __init__(self, is_complex=False):
        self._is_complex = is_complex
        self.orders = {}
        self.sizes = defaultdict(Counter)  # by symbol (plus " AON") and side, then by price
        self.statuses = {}
        self.volume = 0
        self._next = {}
        self._in_transaction = set()

    def take(self, packet):
        unit, sequence, messages = frames(packet)
        if not (sequence and messages):
            return
        assert sequence == self._next.get(unit, 1), "a gap in the sequence numbers"
        self._next[unit] = sequence + len(messages)
        for message in messages:
            assert len(message) == (_SIZES.get(message[1]) or 25 + 13 * message[24])
            self._apply(unit, message[1], message)

    def depth(self, symbol, side):
        return sorted(self.sizes[symbol, side].items(), key=lambda level: -side * level[0])

    def _apply(self, unit, kind, message):
        if kind in _ADDS:
            layout, scale = self._priced(*_ADDS[kind])
            order_id, side, size, symbol, price = struct.unpack_from(layout, message, 6)
            assert order_id not in self.orders
            assert size
            is_whole = not self._is_complex and message[6 + struct.calcsize(layout)] & 8
            name = symbol.decode().strip() + " AON" * bool(is_whole)
            self._put(order_id, name, 1 if side == b"B" else -1, price * scale, size)
        elif kind in _MODIFIES:
            layout, scale = self._priced(*_MODIFIES[kind])
            order_id, size, price = struct.unpack_from(layout, message, 6)
            self._put(order_id, *self._pop(order_id)[:2], price * scale, size)
        elif kind in _CUTS:
            order_id, cut = struct.unpack_from(_CUTS[kind], message, 6)
            *place, size = self._pop(order_id)
            assert 0 < cut <= size
            self._put(order_id, *place, size - cut)
            self.volume += cut if kind in (0x23, 0x24) else 0
            assert kind != 0x24 or struct.unpack_from("<I", message, 18) == (size - cut,)
        elif kind == 0x29:
            self._pop(*struct.unpack_from("<Q", message, 6))
        elif kind in (0x2A, 0x2B):
            self.volume += struct.unpack_from("<I" if kind == 0x2A else "<H", message, 15)[0]
        elif kind == 0x31:
            self.statuses[message[6:12].decode().strip()] = chr(message[14])
        elif kind in (0xBC, 0xBD):
            assert (unit in self._in_transaction) == (kind == 0xBD)
            self._in_transaction ^= {unit}
        elif kind == 0x2D:
            del self._next[unit]

    def _priced(self, layout, scale):
        """The price comes last, and is signed on the complex feed."""
        return layout[:-1] + layout[-1].lower() if self._is_complex else layout, scale

    def _put(self, order_id, symbol, side, price, size):
        if size:
            self.orders[order_id] = symbol, side, price, size
            self.sizes[symbol, side][price] += size

    def _pop(self, order_id):
        symbol, side, price, size = order = self.orders.pop(order_id)
        self.sizes[symbol, side][price] -= size
        if not self.sizes[symbol, side][price]:
            del self.sizes[symbol, side][price]
        return order


class TopBook:
    """The same for TOP and Complex TOP. `inside` has price, size and customer size."""

    def __init__(self, is_complex=False):
        self.inside = defaultdict(lambda: (0, 0, 0))  # by symbol and side
        self.volumes = {}
        self._short, self._long = ("hHH", "qII") if is_complex else ("HHH", "QII")

    def take(self, packet):
        for message in frames(packet)[2]:
            self.apply(message)

    def apply(self, message):
        kind, symbol = message[1], message[6:12].decode("latin-1").strip()
        layout, scale = (self._short, 100) if kind in (0xD4, 0xD6) else (self._long, 1)
        if kind in (0xD4, 0xD5):
            symbol += " AON" * bool(message[13] & 8)
            price, *sizes = struct.unpack(f"<{layout}", message[14:])
            self.inside[symbol, 1 if message[12:13] == b"B" else -1] = (price * scale, *sizes)
        elif kind in (0xD6, 0xD7):
            both = struct.unpack(f"<{layout * 2}", message[13:])
            self.inside[symbol, 1] = (both[0] * scale, *both[1:3])
            self.inside[symbol, -1] = (both[3] * scale, *both[4:])
        elif kind == 0xB8:
            [self.volumes[symbol]] = struct.unpack_from("<I", message, 32)

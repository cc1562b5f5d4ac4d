"""A request, its bytes, and the ways to spoil either."""

from dataclasses import dataclass

from tests.compare import values


@dataclass
class Request:
    """In v2 an optional field is sent if `fields`, or an item of a group, has it: even as zero."""

    message: object
    fields: dict
    padding: int = 0  # zero bytes after the bitfields
    invalid_bit: int | None = None

    def records(self):
        groups = (self.fields.get(name, ()) for name in values.GROUPS)
        return [self.fields, *(e for group in groups for e in group if isinstance(e, dict))]

    def encode(self, sequence):
        message, fields = self.message, self.fields | {"SequenceNumber": sequence}
        if not message.bitfields_name:
            return message.encode(fields)
        bits = message.bitfields_for([name for record in self.records() for name in record])
        bits = bytes(bits) + bytes(self.padding)
        if self.invalid_bit is None:
            return message.encode(fields | {message.bitfields_name: bits})
        byte, bit = divmod(self.invalid_bit, 8)
        bits = bits.ljust(byte + 1, b"\0")
        frame, longer = (
            bytearray(message.encode(fields | {message.bitfields_name: each}))
            for each in (bits, bits + b"\0")
        )
        count_at = next(at for at in range(4, len(frame)) if frame[at] != longer[at])
        frame[count_at + 1 + byte] |= 1 << bit
        return bytes(frame)


def spoil(random, request):
    """Leaves the frame readable, so that the answer is a reject at worst."""
    message, fields = request.message, request.fields
    shapes, draw = values.shapes(message), random.random()

    def holder(name):
        holders = [each for each in request.records() if name in each]
        return random.choice(holders or request.records())

    if draw < 0.5:
        checked = [e for e in shapes if e in values.CHOICES or e in values.DEPENDENT]
        for _ in range(random.choice([1, 1, 1, 2, 4])):
            name = random.choice([*shapes, *checked, *(e for e in shapes if e in holder(e))])
            record = holder(name)
            record[name] = values.bad(random, shapes[name], record.get(name))
    elif draw < 0.68:
        texts = [name for name, shape in shapes.items() if isinstance(shape, int)]
        free = [e for e in texts if e not in values.CHOICES and e not in values.DEPENDENT]
        for name in random.choices(texts + 2 * free, k=random.choice([1, 1, 2, 5])):
            holder(name)[name] = values.unprintable(random, shapes[name])
    elif draw < 0.78:
        name = random.choice([e for e in shapes if any(e in r for r in request.records())])
        for record in request.records():
            record.pop(name, None)
    elif draw < 0.86:
        for name in random.choices(list(message.bits or shapes), k=random.choice([1, 3])):
            holder(name)[name] = "" if isinstance(shapes[name], int) else 0
    elif draw < 0.91 and (group := next((e for e in values.GROUPS if fields.get(e)), None)):
        items = (fields[group] * 30)[: random.choice([0, 1, len(fields[group]) + 1, 13, 21])]
        fields[group] = [dict(each) if isinstance(each, dict) else each for each in items]
    elif draw < 0.96 and message.bitfields_name:
        used = set(message.bits.values())
        request.invalid_bit = random.choice([e for e in range(max(used) + 12) if e not in used])
    else:
        names = [name for name in ("MatchingUnit", "Reserved") if name in message.kinds]
        fields[random.choice(names)] = random.choice([1, 2, 255])


def mutilate(random, frame):
    """Breaks the framing, which mostly ends the connection."""

    def sized(data, size=None):
        return data[:2] + ((size or len(data)) - 2).to_bytes(2, "little") + data[4:]

    cut = frame[: random.choice([len(frame) - 1, random.randrange(9, len(frame))])]
    longer = frame + b"\0" + random.choice([b"", bytes(7), random.randbytes(random.randint(1, 40))])
    return random.choice(
        [
            *[sized(cut), sized(longer)] * 4,
            cut,
            longer,
            sized(frame, len(frame) + random.randint(1, 300)),
            sized(frame, random.randint(2, 11)),
            random.randbytes(2) + frame[2:],
            frame[:4] + b"\x7e" + frame[5:],
            frame[:4] + b"\x7e" + frame[5:-1],
        ]
    )

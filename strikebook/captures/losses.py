"""What a capture holds that cannot be read, counted so that nothing goes missing in silence."""

from collections import Counter

CUT = (
    "packets cut short by the capture's snap length, so that messages are missing: {}. "
    "Capture whole packets, as with tcpdump -s 0"
)
FRAGMENTS = "IP packets that lack some of their fragments, and are left out: {}"
GAP = "places where the capture missed bytes of a BOE connection: {}"
MALFORMED = "packets on a feed's address that are not well formed, and are left out: {}"
SKIPPED = "stretches of a BOE connection that are no message, and are left out: {}"
UNFINISHED = "BOE connections whose last message is unfinished: {}"
UNREADABLE = "packets whose headers cannot be read, and are left out: {}"
DAMAGED = "the file is cut short or damaged after the last message shown"


def of_link(link: int) -> str:
    return f"packets of link type {link} are skipped: it is not supported ({{}} of them)"


class Losses:
    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def add(self, kind: str, count: int = 1) -> None:
        self._counts[kind] += count

    def warnings(self) -> list[str]:
        return [kind.format(count) for kind, count in self._counts.items() if count]

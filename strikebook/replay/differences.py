"""Compares the answers of two runs, without their times. Ids are the same if they pair up."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any

from strikebook.client.messages import Message

_IDS = {
    **dict.fromkeys(("OrderID", "SecondaryOrderID", "AuctionID", "AuctionId"), "order"),
    **dict.fromkeys(("ExecID", "ExecRefID", "SecondaryExecID"), "execution"),
}
_REQUESTS = ("ClOrdID", "QuoteUpdateID", "CrossID", "MassCancelID", "RiskStatusID")
# These tell of the session's past, or of the exchange's load.
_UNCOMPARED = {
    *("Units", "NumberOfUnits", "LastReceivedSequenceNumber", "ClientSequence", "InFlight"),
    *(
        "ParamGroups",
        "NumberOfParamGroups",
        "NoUnspecifiedUnitReplay",
        "NoOfSecurities",
        "TradeDate",
    ),
}


class Pairs:
    """Each recorded id, with the one that stands for it now."""

    def __init__(self) -> None:
        self.now: dict[tuple[str, Any], Any] = {}
        self._then: dict[tuple[str, Any], Any] = {}

    def agree(self, kind: str, recorded: Any, given: Any) -> bool:
        """Two that are both new are paired from then on."""
        if not (recorded and given):
            return bool(recorded == given)
        if (kind, recorded) not in self.now and (kind, given) not in self._then:
            self.now[kind, recorded], self._then[kind, given] = given, recorded
        return bool(self.now.get((kind, recorded)) == given)


def request_of(message: Message) -> str:
    return next((message.fields[key] for key in _REQUESTS if message.fields.get(key)), "")


def differences(recorded: list[Message], given: list[Message], pairs: Pairs) -> Iterator[str]:
    """Each request's answers are compared in order, so one that is missing upsets no others."""
    groups: defaultdict[str, tuple[list[Message], list[Message]]] = defaultdict(lambda: ([], []))
    for run, messages in enumerate((recorded, given)):
        for message in messages:
            groups[request_of(message)][run].append(message)
    for name, (old, new) in groups.items():
        matcher = SequenceMatcher(
            None, [e.name for e in old], [e.name for e in new], autojunk=False
        )
        is_alike = [e.name for e in old] == [e.name for e in new]
        steps = [("equal", 0, len(old), 0, len(new))] if is_alike else matcher.get_opcodes()
        for kind, start, end, first, last in steps:
            where = f"{name!a}: " if name else ""
            if kind != "equal":
                yield from (f"{where}only recorded: {_brief(each)}" for each in old[start:end])
                yield from (f"{where}only now: {_brief(each)}" for each in new[first:last])
                continue
            for then, now in zip(old[start:end], new[first:last], strict=True):
                for text in _compare(then.fields, now.fields, pairs, ""):
                    yield f"{where}{then.name}: {text}"


def _is_compared(name: str) -> bool:
    return name not in _UNCOMPARED and not name.endswith("Time")


def _brief(message: Message) -> str:
    return str(Message(message.name, {k: v for k, v in message.fields.items() if _is_compared(k)}))


def _compare(
    then: Mapping[str, Any], now: Mapping[str, Any], pairs: Pairs, path: str
) -> Iterator[str]:
    for name in filter(_is_compared, {**then, **now}):
        old, new = then.get(name), now.get(name)
        if (
            isinstance(old, list)
            and isinstance(new, list)
            and any(isinstance(e, Mapping) for e in old + new)
        ):
            for index, (one, other) in enumerate(zip_longest(old, new)):
                yield from _compare(one or {}, other or {}, pairs, f"{path}{name}[{index}].")
        elif not _is_same(name, old, new, pairs):
            note = ", which is not the same one" if name in _IDS and old and new else ""
            yield f"{path}{name} was {_shown(old)}, and is now {_shown(new)}{note}"


def _is_same(name: str, old: Any, new: Any, pairs: Pairs) -> bool:
    if name in _IDS:
        return pairs.agree(_IDS[name], old, new)
    return bool((pairs.now.get(("strategy", old), old) if name == "Symbol" else old) == new)


def _shown(value: Any) -> str:
    return "absent" if value is None else ascii(value) if isinstance(value, str) else str(value)

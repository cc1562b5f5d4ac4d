"""What a test reads back. Prices are text, as in "1.05", and the small ones equal plain tuples."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self

Side = Literal["buy", "sell"]
Status = Literal["open", "filled", "cancelled", "rejected"]


class Level(NamedTuple):
    """Some contracts at one price."""

    size: int
    price: str


class Book(NamedTuple):
    """Displayed size by price, best first."""

    bids: list[Level]
    asks: list[Level]


class Fill(NamedTuple):
    """One firm's side of a trade."""

    side: Side
    size: int
    symbol: str
    price: str


class Trade(NamedTuple):
    """A trade between two firms. A party is None if it is an away market."""

    size: int
    symbol: str
    price: str
    buyer: str | None
    seller: str | None
    exec_id: str


class Auction(NamedTuple):
    """A running auction. Its `side` is that of the order that is being auctioned."""

    kind: str
    side: Side
    size: int
    symbol: str
    price: str
    auction_id: str


class Step(NamedTuple):
    """One thing that happened to an order, with the rule that decided it."""

    time: str
    event: str
    rule: str
    text: str


@dataclass(frozen=True)
class Order:
    """An order or a quote, as it stood when it was read. A rejected one has no `order_id`."""

    order_id: str | None
    cl_ord_id: str
    kind: Literal["order", "quote", "request"]
    firm: str
    side: Side | None
    quantity: int
    symbol: str
    price: str | None
    status: Status
    leaves: int
    fills: list[Level]
    steps: list[Step] = field(repr=False)

    @classmethod
    def from_json(cls, answer: dict[str, Any]) -> Self:
        fills = [Level(each["size"], each["price"]) for each in answer["fills"]]
        lists: dict[str, Any] = {
            "fills": fills,
            "steps": [Step(**each) for each in answer["steps"]],
        }
        return cls(**{name: answer[name] for name in cls.__dataclass_fields__} | lists)

    @property
    def story(self) -> str:
        """What happened to it and why, in lines for a person to read."""
        price = f" at {self.price}" if self.price else ""
        what = f"{self.side} {self.quantity} {self.symbol}{price}" if self.side else self.kind
        head = f"{self.firm} {self.cl_ord_id!a}: {what}, {self.status}"
        steps = [f"  {e.time[11:23]} {e.event:9} {e.text} [{e.rule}]" for e in self.steps]
        return "\n".join([head, *steps])

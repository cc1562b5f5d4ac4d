"""An exchange for a test to drive. It needs only the standard library, as pytest loads it."""

from strikebook.testing.exchange import Exchange
from strikebook.testing.records import Auction, Book, Fill, Level, Order, Step, Trade

__all__ = ["Auction", "Book", "Exchange", "Fill", "Level", "Order", "Step", "Trade"]

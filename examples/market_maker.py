"""A small market maker, which test_market_maker.py puts through its paces.

It quotes five cents each side of a value that it is given, leans a cent against each ten contracts
that it holds, and stops adding to a position of thirty.
"""

import asyncio
import threading
from decimal import Decimal

from strikebook import OrderClient

EDGE, LEAN = Decimal("0.05"), Decimal("0.01")
SIZE, MOST = 10, 30


class MarketMaker:
    """Runs on a thread of its own, inside `with`, as a separate program would."""

    def __init__(self, address, symbol, value):
        self.address, self.symbol, self.value = address, symbol, Decimal(value)
        self.position = 0
        self._loop = asyncio.new_event_loop()

    def __enter__(self):
        self._task = self._loop.create_task(self._run())
        self._thread = threading.Thread(target=self._loop.run_until_complete, args=[self._task])
        self._thread.start()
        return self

    def __exit__(self, *exception):
        self._loop.call_soon_threadsafe(self._task.cancel)
        self._thread.join()
        self._loop.close()

    async def _run(self):
        login = {"username": "MAKE", "sub_id": "0002", "password": "MAKE", "protocol": "boe2"}
        try:
            async with OrderClient(self.address, **login) as client:
                self._quote(client)
                async for message in client:
                    if message.name == "Quote Execution":
                        sign = 1 if message["Side"] == "1" else -1
                        self.position += sign * message["LastShares"]
                        self._quote(client)
        except asyncio.CancelledError:
            pass

    def _quote(self, client):
        middle = self.value - LEAN * int(self.position / SIZE)
        bid = ("buy", min(SIZE, MOST - self.position), self.symbol, middle - EDGE)
        offer = ("sell", min(SIZE, MOST + self.position), self.symbol, middle + EDGE)
        client.quote([bid, offer])

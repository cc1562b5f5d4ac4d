"""Keeps the garbage collector from delaying orders.

A full collection takes seconds among a million orders, and finds little, since orders and events
form no cycles. So only new objects are looked at, a few at a time, until the exchange is quiet.
"""

import asyncio
import gc
import sys
from collections.abc import Callable

YOUNG_OBJECTS = 300  # about 0.15 ms of work
QUIET_SECONDS = 60
QUIET_REQUESTS = 6000  # in that time; a load test sends more
GROWTH = 1.25


def tune() -> None:
    gc.freeze()  # the listing, and all else from start-up
    gc.set_threshold(YOUNG_OBJECTS, 2**31 - 1, 2**31 - 1)
    gc.enable()


async def sweep_when_quiet(count_requests: Callable[[], int]) -> None:
    """Frees what the young collections missed, such as what a login leaves."""
    blocks, requests = sys.getallocatedblocks(), count_requests()
    while True:
        await asyncio.sleep(QUIET_SECONDS)
        before, requests = requests, count_requests()
        if requests - before < QUIET_REQUESTS and sys.getallocatedblocks() > blocks * GROWTH:
            gc.unfreeze()
            gc.collect()
            blocks = sys.getallocatedblocks()

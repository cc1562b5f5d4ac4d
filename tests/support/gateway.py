"""A firm's gateway: it knows fixed addresses and OSI contracts, and runs until it is stopped.

python -m tests.support.gateway ADDRESSES DIALECT SUITE...
"""

import asyncio
import json
import sys

from examples.client import Member
from strikebook import OrderClient

# The series that each suite asks for, in the order in which `--as-is` gives them the venue's.
ROLES = {
    "conduct": "",
    "orders": "CREST CFILL CPART CREJ CCXL CRSV CBUST CHALT",
    "recovery": "CLOST CAWAY CSPLIT",
    "quoting": "CQUOTE CHIT CRISK",
    "auctions": "CBAM CGO CRESP",
    "complex": "CRESTA CRESTB CFILLA CFILLB CCOAA CCOAB CGO",
    "market-data": "CGAP CMIX",
    "crosses": "CSAM CAIMA CAIMB CQCCA CQCCB CSTK CGO CANSA CANSB",
}
NAMES = [*dict.fromkeys(" ".join(ROLES.values()).split()), "XYZC50"]
# Puts with rising strikes make each strategy a credit one, and the root is not the underlying.
OSI = {
    name: f"SPYW  270319{'C' if name == 'CSTK' else 'P'}{600 + number:05d}000"
    for number, name in enumerate(NAMES)
}
SYMBOLS = {name: f"0a{number:04d}" for number, name in enumerate(NAMES)}
CHOICES = {suite: [f"{e}={OSI[e]}" for e in names.split()] for suite, names in ROLES.items()}


def firms_venue(top="", listen=""):
    series = "".join(f'{{ symbol = "{SYMBOLS[e]}", osi = "{OSI[e]}" }},\n' for e in NAMES)
    text = f"{top}\n[clock]\nmode = 'manual'\nstart = 2027-03-01T08:00:00\n{listen}\n"
    text += (
        f'[[classes]]\nunderlying = "SPY"\nunit = 3\nseries = [{series}]\n[[firms]]\nid = "DEMO"\n'
    )
    for version in "23":
        text += f'[[sessions]]\nfirm = "DEMO"\nprotocol = "boe{version}"\nusername = "DEMO"\n'
        text += f'sub_id = "000{version}"\npassword = "DEMO"\n'
    return text


class Contracts(OrderClient):
    """Takes the suites' names, so that the example's scripts serve, and sends the firm's."""

    def _series(self, symbol, is_leg=False):
        return super()._series(OSI.get(symbol) or symbol.replace("CERT", "SPY"), is_leg)

    def _quoted(self, symbol):
        return SYMBOLS.get(symbol, symbol)

    def reset_risk(self, efid, *, underlying=""):
        return super().reset_risk(efid, underlying=underlying and "SPYW")


class Gateway(Member):
    client_class = Contracts

    def on_feed(self, symbol):
        return SYMBOLS[symbol]


async def serve(addresses, protocol, *suites):
    async with Gateway(json.loads(addresses), protocol) as gateway:
        for suite in suites:
            await getattr(gateway, suite.replace("-", "_"))()
        await gateway.until("never")


if __name__ == "__main__":
    asyncio.run(serve(*sys.argv[1:]))

"""BOE's codes for the engine's terms. Both dialects use the same."""

from typing import Final

from exchange.model import rules
from exchange.model.events import Liquidity, Mechanism
from exchange.model.members import Capacity
from exchange.model.rules import Reason
from exchange.model.tickets import (
    BUY,
    SELL,
    Modifier,
    OrderType,
    Position,
    PriceAdjust,
    Routing,
    TimeInForce,
)

SIDES: Final = {"1": BUY, "2": SELL}
CAPACITIES: Final = {
    "C": Capacity.CUSTOMER,
    "M": Capacity.MARKET_MAKER,
    "F": Capacity.FIRM,
    "U": Capacity.PROFESSIONAL,
    "N": Capacity.AWAY_MARKET_MAKER,
    "B": Capacity.BROKER_DEALER,
    "J": Capacity.JOINT_BACK_OFFICE,
}
ORDER_TYPES: Final = {
    "1": OrderType.MARKET,
    "2": OrderType.LIMIT,
    "3": OrderType.STOP,
    "4": OrderType.STOP_LIMIT,
}
TIMES_IN_FORCE: Final = {
    "0": TimeInForce.DAY,
    "1": TimeInForce.GTC,
    "2": TimeInForce.OPG,
    "3": TimeInForce.IOC,
    "4": TimeInForce.FOK,
    "6": TimeInForce.GTD,
    "7": TimeInForce.CLS,
}
ROUTINGS: Final = {
    "B": Routing.BOOK_ONLY,
    "P": Routing.POST_ONLY,
    "Q": Routing.POST_ONLY,  # withdrawn, and converted
    "R": Routing.ROUTABLE,
    "S": Routing.SUPER_AGGRESSIVE,
    "X": Routing.AGGRESSIVE,
}
COMPLEX_ROUTINGS: Final = {"B": Routing.BOOK_ONLY, "D": Routing.BOOK_ONLY, "P": Routing.POST_ONLY}
PRICE_ADJUSTS: Final = {
    "V": PriceAdjust.SINGLE,
    "P": PriceAdjust.SINGLE,
    "m": PriceAdjust.MULTIPLE,
    "R": PriceAdjust.NONE,
}
POSITIONS: Final = {"O": Position.OPEN, "C": Position.CLOSE, "N": Position.NONE, "": Position.NONE}
MODIFIERS: Final = {
    "N": Modifier.CANCEL_NEWEST,
    "O": Modifier.CANCEL_OLDEST,
    "B": Modifier.CANCEL_BOTH,
    "S": Modifier.CANCEL_SMALLEST,
    "D": Modifier.DECREMENT,
    "d": Modifier.DECREMENT_LEAVES,
}
VENUES: Final = {  # ExDestination, and the same venue as ContraBroker
    "A": "ARCA",
    "D": "EMLD",
    "E": "ISE",
    "F": "MIAX",
    "G": "EDGX",
    "H": "CTWO",
    "I": "IEX",
    "J": "MX2",
    "K": "BOX",
    "M": "MEMX",
    "N": "NOMX",
    "P": "PERL",
    "S": "NOBX",
    "U": "AMEX",
    "W": "CBOE",
    "X": "PHLX",
    "Z": "BATS",
    "g": "GMNI",
    "m": "MERC",
    "w": "SPHR",
}

SHORT_SALES: Final = ("5", "6")  # a stock leg's Side, in place of a sell
DEFAULT_EQUITY_DESTINATION: Final = "C"
BROKERS_CHOICES: Final = ("P", "F", "L", "S")  # the other EquityExDestinations
EQUITY_VENUES: Final = tuple("ABCIJKMNPQXYZ")

CAPACITY_CODES: Final = {value: code for code, value in CAPACITIES.items()}
ORDER_TYPE_CODES: Final = {value: code for code, value in ORDER_TYPES.items()}
TIME_IN_FORCE_CODES: Final = {value: code for code, value in TIMES_IN_FORCE.items()}
VENUE_CODES: Final = {value: code for code, value in VENUES.items()}
LIQUIDITY_CODES: Final = {
    None: "",
    Liquidity.ADDED: "A",
    Liquidity.REMOVED: "R",
    Liquidity.ROUTED: "X",
    Liquidity.AUCTION: "C",
}
MECHANISM_CODES: Final = {
    Mechanism.BAM: "b",
    Mechanism.CUSTOMER_CROSS: "b",
    Mechanism.SUM: "B",
    Mechanism.COA: "",
    Mechanism.SAM: "s",
}

# Order reason codes (v2 section 8.1) that the gateway gives by itself
ADMIN: Final = "A"
RATE_EXCEEDED: Final = "K"
SIZE_EXCEEDED: Final = "M"
UNKNOWN_ORDER: Final = "O"
UNKNOWN_SYMBOL: Final = "Y"
INVALID: Final = "Z"
MARKET_ACCESS: Final = "m"
TOO_MANY_ORDERS: Final = "o"
DURING_REPLAY: Final = "y"

REASON_CODES: Final = {
    Reason.INVALID: INVALID,
    Reason.ADMIN: ADMIN,
    Reason.DUPLICATE: "D",
    Reason.UNKNOWN_ORDER: UNKNOWN_ORDER,
    Reason.UNKNOWN_SYMBOL: UNKNOWN_SYMBOL,
    Reason.HALTED: "H",
    Reason.CLOSING_ONLY: "c",
    Reason.USER: "U",
    Reason.NO_LIQUIDITY: "N",
    Reason.WOULD_LOCK: "L",
    Reason.WOULD_REMOVE: "W",
    Reason.WASH: "V",
    Reason.EXPIRED: "X",
    Reason.TOO_LATE: "J",
    Reason.TRADE_THROUGH: "T",
    Reason.CROSSED_MARKET: "x",
    Reason.FIRM_RISK: "f",
    Reason.CLASS_RISK: "s",
    Reason.SIZE: SIZE_EXCEEDED,
}
SUBREASON_CODES: Final = {
    rules.MASS_CANCEL: "A",
    rules.MASS_CANCEL_CLASS: "B",
    rules.MASS_CANCEL_GROUP: "C",
    rules.DISCONNECTED: "J",
    rules.FIRM_TRIPPED: "f",
    rules.CLASS_TRIPPED: "s",
}
RESTATEMENT_CODES: Final = {
    Reason.RELOAD: "L",
    Reason.REPRICE: "P",
    Reason.RETURNED: "Q",
    Reason.REROUTE: "R",
    Reason.WASH: "W",
}


def side_code(side: int) -> str:
    return "1" if side == BUY else "2"

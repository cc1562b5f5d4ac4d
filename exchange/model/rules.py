"""Why things happen. Each event carries one of these; reject texts and stories come from it."""

from enum import StrEnum, auto
from typing import Final


class Reason(StrEnum):
    """The kinds of cause that a member's software tells apart."""

    NONE = auto()
    INVALID = auto()
    ADMIN = auto()
    DUPLICATE = auto()
    UNKNOWN_ORDER = auto()
    UNKNOWN_SYMBOL = auto()
    HALTED = auto()
    CLOSING_ONLY = auto()
    USER = auto()
    NO_LIQUIDITY = auto()
    WOULD_LOCK = auto()
    WOULD_REMOVE = auto()
    WASH = auto()
    EXPIRED = auto()
    RELOAD = auto()
    REPRICE = auto()
    REROUTE = auto()
    RETURNED = auto()
    TOO_LATE = auto()
    TRADE_THROUGH = auto()
    CROSSED_MARKET = auto()
    FIRM_RISK = auto()
    CLASS_RISK = auto()
    SIZE = auto()


class Rule:
    def __init__(self, paragraph: str, text: str, reason: Reason = Reason.NONE) -> None:
        self.paragraph = paragraph
        self.text = text
        self.reason = reason
        self.stored_as = 0  # its number in the file that the store last wrote it to

    def __repr__(self) -> str:
        return f"{self.text} [{self.paragraph}]"


# Entry
ACCEPTED: Final = Rule("21.6", "Accepted")
DUPLICATE_ID: Final = Rule("BOE 4.1.1", "ClOrdID belongs to a live order", Reason.DUPLICATE)
UNKNOWN_ORDER: Final = Rule("BOE 4.1.5", "No live order has this ClOrdID", Reason.UNKNOWN_ORDER)
MARKET_CLOSED: Final = Rule("BOE 1.3", "The market is closed", Reason.ADMIN)
SERIES_EXPIRED: Final = Rule("21.1(f)(4)", "The series has expired", Reason.UNKNOWN_SYMBOL)
OFF_TICK: Final = Rule("21.5", "Price is not on the class's tick", Reason.INVALID)
CLOSING_ONLY: Final = Rule("BOE 7", "The series is closing only", Reason.CLOSING_ONLY)
BOTH_OPENING: Final = Rule(
    "BOE 7", "Closing only: two opening orders cannot trade", Reason.CLOSING_ONLY
)
EXPIRE_TIME_PAST: Final = Rule("21.1(f)(1)", "ExpireTime has already passed", Reason.INVALID)
NOT_WHILE_QUEUING: Final = Rule("21.7", "No IOC or FOK before the opening", Reason.ADMIN)
NOT_WHILE_HALTED: Final = Rule("21.7", "No IOC or FOK during a halt", Reason.HALTED)
ALREADY_OPEN: Final = Rule("21.1(f)(6)", "OPG, but the series is already open", Reason.ADMIN)

# Modifies and cancels
KEEPS_PRIORITY: Final = Rule("BOE 4.1.6", "Modified, keeping its priority")
LOSES_PRIORITY: Final = Rule("BOE 4.1.6", "Modified, losing its priority")
MODIFIED_TO_NOTHING: Final = Rule("BOE 4.1.6", "Modified to no more than has traded, so done")
ORDER_TYPE_FIXED: Final = Rule(
    "BOE 4.1.6", "OrdType can only go from limit to market", Reason.INVALID
)
USER_CANCEL: Final = Rule("BOE 4.1.5", "Cancelled by the member", Reason.USER)
EXCHANGE_CANCEL: Final = Rule("BOE 4.2.11", "Cancelled by the exchange", Reason.ADMIN)
MODIFY_FAILED: Final = Rule("BOE 7", "CancelOrigOnReject, and the modify failed", Reason.USER)
DISCONNECTED: Final = Rule("BOE 10", "Cancel on disconnect", Reason.ADMIN)
DROP_DISCONNECTED: Final = Rule("BOE 10", "Cancel on DROP disconnect", Reason.ADMIN)
FORCED_OPEN: Final = Rule("BOE 10", "Cancel on a forced opening", Reason.ADMIN)
CANCELS_OVER: Final = Rule(
    "BOE 1.6.3", "The order is known, but cannot be cancelled now", Reason.UNKNOWN_ORDER
)
CANCEL_ON_HALT: Final = Rule("BOE 10", "Cancel on halt", Reason.HALTED)

# Allocation
TAKES: Final = Rule("21.8", "best price first, at the resting order's price")
CUSTOMER_PRIORITY: Final = Rule("21.8", "Priority Customers first, by time")
PRO_RATA: Final = Rule("21.8(c)", "pro rata")
DIRECTED: Final = Rule("21.8", "the directed market maker's entitlement")
PRIMARY: Final = Rule("21.8", "the primary market maker's entitlement")
SMALL_ORDER: Final = Rule("21.8", "a small order goes to the primary market maker")
CUSTOMER_RESERVE: Final = Rule("21.8", "Priority Customer reserve, by time")
RESERVE_PRO_RATA: Final = Rule("21.8(c)", "reserve pro rata")
TIME_PRIORITY: Final = Rule("6.76A", "by time")
RESERVE_BY_TIME: Final = Rule("6.76A", "reserve, by time")
LEAD_GUARANTEE: Final = Rule("6.76A", "the lead market maker's guarantee")

# Order types
POSTED: Final = Rule("21.8", "Rests on the book")
REPLENISHED: Final = Rule("21.1(d)(1)", "Replenished from reserve", Reason.RELOAD)
IOC_REMAINDER: Final = Rule("21.1(f)(2)", "Nothing more could trade at once", Reason.NO_LIQUIDITY)
MARKET_REMAINDER: Final = Rule(
    "21.1(d)(5)", "Nothing more could trade at once", Reason.NO_LIQUIDITY
)
FILL_OR_KILL: Final = Rule("21.1(f)(5)", "The whole order could not trade", Reason.NO_LIQUIDITY)
MINIMUM_UNMET: Final = Rule("21.1(d)(3)", "The minimum could not trade", Reason.NO_LIQUIDITY)
WOULD_REMOVE: Final = Rule("21.1(d)(8)", "Post Only would remove liquidity", Reason.WOULD_REMOVE)
WOULD_LOCK: Final = Rule("21.1(i)", "Would lock or cross an away quote", Reason.WOULD_LOCK)
STOP_HELD: Final = Rule("21.1(d)(11)-(12)", "Held until its stop price is reached")
STOP_ELECTED: Final = Rule("21.1(d)(11)", "Elected by a last sale or the NBBO")
STOP_LIMIT_ELECTED: Final = Rule("21.1(d)(12)", "Elected by a last sale or the NBBO")
HELD_FOR_CLOSE: Final = Rule("21.1(f)", "Held until three minutes before the close")
ELECTED_FOR_CLOSE: Final = Rule("21.1(f)", "Elected three minutes before the close")
TOO_LATE_FOR_CLOSE: Final = Rule("21.1(f)", "Too late for an at-the-close order", Reason.ADMIN)
WHOLE_POSTED: Final = Rule("21.1(d)", "Rests outside the BBO, until it can trade in full")
WHOLE_LAST: Final = Rule("21.8", "all or none, last at its price")
WHOLE_UNFILLED: Final = Rule("21.1(d)", "The whole order could not trade", Reason.NO_LIQUIDITY)
CANCEL_NEWEST: Final = Rule("21.1(g)(1)", "MTP Cancel Newest", Reason.WASH)
CANCEL_OLDEST: Final = Rule("21.1(g)(2)", "MTP Cancel Oldest", Reason.WASH)
DECREMENT: Final = Rule("21.1(g)(3)", "MTP Decrement and Cancel", Reason.WASH)
CANCEL_BOTH: Final = Rule("21.1(g)(4)", "MTP Cancel Both", Reason.WASH)
CANCEL_SMALLEST: Final = Rule("21.1(g)(5)", "MTP Cancel Smallest", Reason.WASH)

# Away markets
PRICE_ADJUSTED: Final = Rule("21.1(i)", "Rests a tick inside the price that it would lock")
REPRICED: Final = Rule("21.1(i)", "Repriced, as the market has moved", Reason.REPRICE)
ROUTED: Final = Rule("21.9", "routed to the best away quote")
REROUTED: Final = Rule("21.9", "Routed again, as an away quote reached it", Reason.REROUTE)
RETURNED: Final = Rule("21.9", "Back from exposure or routing", Reason.RETURNED)

# Protections
LULD_STATE: Final = Rule("21.1(d)(5)", "No market orders in Limit or Straddle state", Reason.ADMIN)
NBBO_TOO_WIDE: Final = Rule("21.17(a)", "The NBBO is too wide for a market order", Reason.INVALID)
FAT_FINGER: Final = Rule("21.17(b)", "Fat finger: too far through the market", Reason.INVALID)
PUT_CHECK: Final = Rule("21.17(c)", "A put cannot be bought at its strike or above", Reason.INVALID)
DRILL_THROUGH: Final = Rule("21.17(d)", "Rests at its drill-through price")
DRILL_THROUGH_STEP: Final = Rule(
    "21.17(d)", "Steps to its next drill-through price", Reason.REPRICE
)
DRILL_THROUGH_OVER: Final = Rule("21.17(d)", "The drill-through period ended", Reason.EXPIRED)
DRILL_THROUGH_STOP: Final = Rule(
    "21.17(d)", "Stopped at its drill-through price", Reason.NO_LIQUIDITY
)
NO_BID: Final = Rule("21.17(e)", "A market sell with no bid", Reason.NO_LIQUIDITY)
NO_OFFER: Final = Rule("21.17(e)", "A market buy with no offer", Reason.NO_LIQUIDITY)
NO_BID_LIMIT: Final = Rule("21.17(e)", "With no bid, became a Day order at the lowest tick")

# Bulk ports
QUOTE_NEW: Final = Rule("21.1(j)(3)(A)", "A new quote")
QUOTE_NEW_REMOVING: Final = Rule("21.1(j)(3)(A)(v)", "A new quote that may remove liquidity")
QUOTE_MOVED: Final = Rule("BOE 4.2.3", "Updated, losing its priority")
QUOTE_MOVED_REMOVING: Final = Rule("21.1(j)(3)(A)(v)", "Updated, and may remove liquidity")
QUOTE_REDUCED: Final = Rule("BOE 4.2.3", "Reduced, keeping its priority")
QUOTE_UNCHANGED: Final = Rule("BOE 4.2.3", "Updated with no change")
QUOTE_IOC: Final = Rule("BOE 4.2.3", "An immediate-or-cancel quote")
QUOTE_WITHDRAWN: Final = Rule("BOE 4.1.7", "Withdrawn by the member", Reason.USER)
QUOTE_REISSUED: Final = Rule("BOE 4.2.3", "Replaced, for a new PostingInstruction", Reason.USER)
QUOTE_UNKNOWN: Final = Rule("BOE 4.1.7", "There is no such quote", Reason.UNKNOWN_ORDER)
QUOTE_SYMBOL_UNKNOWN: Final = Rule("BOE 4.2.3", "The symbol is not listed", Reason.UNKNOWN_SYMBOL)
QUOTE_CAPACITY_FIXED: Final = Rule("BOE 4.1.7", "A quote's Capacity cannot change", Reason.INVALID)
QUOTE_CANNOT_POST: Final = Rule("21.1(j)(3)(A)(iv)", "Locks or crosses", Reason.WOULD_REMOVE)
QUOTE_LOCKS_AWAY: Final = Rule(
    "21.1(j)(3)(A)(v)", "Locks or crosses an away quote", Reason.WOULD_LOCK
)
QUOTE_UPDATE_FAILED: Final = Rule("21.17(g)", "Its update was rejected", Reason.ADMIN)
BULK_FAT_FINGER: Final = Rule("21.17(f)", "Fat finger: too far through the NBBO", Reason.INVALID)
BULK_ROUTING: Final = Rule("21.1(j)(3)(B)(i)", "A bulk port needs RoutingInst P or B", Reason.ADMIN)
NOT_APPOINTED: Final = Rule("21.1(j)(3)", "Book Only is for appointed market makers", Reason.ADMIN)
AGAINST_MARKET_MAKER: Final = Rule(
    "21.1(j)(3)", "Would trade with a resting market maker", Reason.WOULD_REMOVE
)

# Auctions and crosses
NOT_IN_PENNIES: Final = Rule("21.19(a)(1)", "An auction price must be in pennies", Reason.INVALID)
NO_BAM: Final = Rule("6.76A", "This class's rulebook has no BAM", Reason.ADMIN)
CROSS_BEFORE_OPEN: Final = Rule("21.19(a)(3)", "No crosses before the opening", Reason.ADMIN)
CROSS_WHILE_HALTED: Final = Rule("21.19(a)(3)", "No crosses during a halt", Reason.HALTED)
BAM_NBBO_CROSSED: Final = Rule("21.19(a)(3)", "The NBBO is crossed", Reason.CROSSED_MARKET)
BAM_MUST_IMPROVE: Final = Rule(
    "21.19(a)(1)(A)", "Under 50 must improve a penny-wide NBBO", Reason.INVALID
)
BAM_OUTSIDE_NBBO: Final = Rule(
    "21.19(a)(1)(B)", "The stop price is outside the NBBO", Reason.TRADE_THROUGH
)
BAM_CUSTOMER_AT_STOP: Final = Rule(
    "21.19(b)(1)(A)", "A Priority Customer rests at the stop price", Reason.INVALID
)
BAM_OVERLAP: Final = Rule("21.19(b)", "Under 50 cannot overlap another auction", Reason.ADMIN)
BAM_LOCKED: Final = Rule("21.19(b)(1)(A)", "The order is in a running BAM", Reason.TOO_LATE)
BAM_STARTED: Final = Rule("21.19(b)(1)(C)", "The auction started, with a stop price")
AUCTION_TIME_UP: Final = Rule("21.19(b)(2)(A)", "The auction ended on time")
BAM_ENDS_FOR_CUSTOMER: Final = Rule(
    "21.19(b)(2)(B)", "Ended early: a customer came to rest at the stop price"
)
BAM_ENDS_OUTSIDE_BBO: Final = Rule(
    "21.19(b)(2)(C)", "Ended early: an order came to rest beyond the stop price"
)
AUCTION_AT_CLOSE: Final = Rule("21.19(b)(2)(D)", "The auction ended with the close")
BAM_HALTED: Final = Rule("21.19(b)(2)(E)", "A halt cancelled the auction", Reason.HALTED)
BAM_CUSTOMER: Final = Rule("21.19(b)(4)(A)", "Priority Customers first, by time")
INITIATOR_50: Final = Rule("21.19(b)(4)(B)", "the initiator's 50%, against one competitor")
INITIATOR_40: Final = Rule("21.19(b)(4)(B)", "the initiator's 40%, against several competitors")
AUTO_MATCH: Final = Rule("21.19(b)(4)(B)(ii)", "the initiator matches the others")
PRIORITY_QUOTE: Final = Rule("21.19(b)(4)(B)(iii)", "Priority Quotes, pro rata")
BAM_PRO_RATA: Final = Rule("21.19(b)(4)(B)(iv)", "pro rata by firm")
INITIATOR_REST: Final = Rule("21.19(b)(4)(B)", "the initiator takes what is left")
INITIATOR_UNFILLED: Final = Rule("21.19(b)(4)", "The agency order is filled", Reason.NO_LIQUIDITY)
AUCTION_UNKNOWN: Final = Rule(
    "21.19(b)(1)(E)", "No such auction is running in the series", Reason.ADMIN
)
RESPONSE_BY_INITIATOR: Final = Rule(
    "21.19(b)(1)(E)", "The initiating firm cannot respond", Reason.ADMIN
)
RESPONSE_HELD: Final = Rule("21.19(b)(1)(F)", "A hidden response")
RESPONSE_SAME_SIDE: Final = Rule(
    "21.19(b)(1)(J)", "On the auctioned order's own side", Reason.ADMIN
)
RESPONSE_UNFILLED: Final = Rule("21.19(b)(5)", "The auction is over", Reason.NO_LIQUIDITY)
RESPONSE_MTP: Final = Rule("21.19(b)(7)", "A response's MTP must be Cancel Newest", Reason.INVALID)
CUSTOMER_CROSS: Final = Rule("21.19(c)", "a customer-to-customer cross")
CUSTOMER_CROSS_OUTSIDE_BBO: Final = Rule(
    "21.19(c)(1)", "The price is outside our BBO", Reason.TRADE_THROUGH
)
CUSTOMER_CROSS_BLOCKED: Final = Rule(
    "21.19(c)(2)", "A Priority Customer rests at the price", Reason.ADMIN
)
QCC: Final = Rule("21.1(d)(10)", "a qualified contingent cross")
QCC_TOO_SMALL: Final = Rule("21.1(d)(10)", "A QCC needs 1,000 contracts", Reason.INVALID)
QCC_OUTSIDE_NBBO: Final = Rule("21.1(d)(10)", "The price is outside the NBBO", Reason.TRADE_THROUGH)
QCC_BLOCKED: Final = Rule("21.1(d)(10)", "A Priority Customer rests at the price", Reason.ADMIN)
SAM_TOO_SMALL: Final = Rule("21.21", "A SAM needs 500 contracts", Reason.INVALID)
SAM_OWN_ORDER: Final = Rule(
    "21.21", "The agency EFID's own order cannot be solicited", Reason.INVALID
)
SAM_OF_CUSTOMERS: Final = Rule("21.21", "Both sides cannot be Priority Customers", Reason.INVALID)
SAM_LOCKED: Final = Rule("21.21", "The order is in a running SAM", Reason.TOO_LATE)
SAM_STARTED: Final = Rule("21.21", "The solicitation auction started, with a stop price")
SOLICITED: Final = Rule("21.21", "the solicited order crosses in full")
SOLICITED_UNFILLED: Final = Rule("21.21", "Others filled the agency order", Reason.NO_LIQUIDITY)
SAM_BLOCKED: Final = Rule(
    "21.21", "A Priority Customer is ahead, with too little to fill it", Reason.NO_LIQUIDITY
)
SUM_STARTED: Final = Rule("21.18", "Exposed for a step up")
SUM_AT_ONCE: Final = Rule("21.18", "a step up trades at once")
SUM_TIME_UP: Final = Rule("21.18", "The exposure ended")
SUM_NOT_MARKETABLE: Final = Rule("21.18", "The exposure ended early: no longer marketable")
SUM_WORSE_THAN_BOOK: Final = Rule(
    "21.18", "The response is worse than our own quote", Reason.NO_LIQUIDITY
)
SUM_HALTED: Final = Rule("21.18", "A halt ended the exposure", Reason.HALTED)

# Strategies
TOO_MANY_LEGS: Final = Rule("21.20(a)(5)", "Too few or too many legs for the class", Reason.INVALID)
LEGS_OF_TWO_CLASSES: Final = Rule(
    "21.20(a)(5)", "The legs must share an underlying", Reason.INVALID
)
LEG_REPEATED: Final = Rule("21.20(a)(5)", "Each leg must be a different series", Reason.INVALID)
RATIO_TOO_WIDE: Final = Rule("21.20(a)(5)", "The ratios must be within 1:3 and 3:1", Reason.INVALID)
TOO_FEW_SHARES: Final = Rule(
    "6.62(h)", "At most 8 contracts go with each 100 shares", Reason.INVALID
)
STOCK_NOT_OFFSET: Final = Rule("6.62(h)", "The stock and the option must offset", Reason.INVALID)
TOO_MANY_STRATEGIES: Final = Rule(
    "21.20(a)(7)", "The class has all the strategies it may", Reason.ADMIN
)
STRATEGY_LAPSED: Final = Rule(
    "21.20(a)(7)", "The strategy was an earlier day's", Reason.UNKNOWN_SYMBOL
)

# Complex orders
COMPLEX_ON_BULK_PORT: Final = Rule("21.20(b)", "A bulk port takes no complex orders", Reason.ADMIN)
BULK_COMPLEX_ROUTING: Final = Rule(
    "21.1(j)(3)", "On a bulk port it must be Post Only", Reason.ADMIN
)
COMPLEX_CONTINGENCY: Final = Rule(
    "21.20(b)", "Not supported: complex FOK or AON on EDGX", Reason.ADMIN
)
COMPLEX_FILL_OR_KILL: Final = Rule("21.20(b)", "Not supported: complex FOK on EDGX", Reason.ADMIN)
WHOLE_RESPONSE: Final = Rule("21.1(d)", "A response cannot be all or none", Reason.INVALID)
COMPLEX_WHOLE: Final = Rule("21.20(b)", "Waits, hidden, until it can trade in full")
COMPLEX_ONLY_TIME: Final = Rule("21.20(b)(1)", "Complex Only must be Day or IOC", Reason.INVALID)
COMPLEX_MTP: Final = Rule("21.20(b)(3)", "A complex order's MTP must be N, O or B", Reason.INVALID)
LEGGING_MTP: Final = Rule("21.20(b)(3)", "MTP: a leg has an order of the same party", Reason.WASH)
COMPLEX_CAPACITY: Final = Rule("21.20(c)", "No complex orders in this Capacity", Reason.ADMIN)
NET_NOT_IN_PENNIES: Final = Rule("21.20(c)(1)(A)", "A net price must be in pennies", Reason.INVALID)
COMPLEX_WOULD_REMOVE: Final = Rule(
    "21.20(b)", "Post Only would trade, or lock the SBBO", Reason.WOULD_REMOVE
)
COMPLEX_QUEUED: Final = Rule("21.20(c)(2)(A)", "Queued for the strategy's opening")
COMPLEX_OPENING: Final = Rule("21.20(c)(2)(D)", "at the equilibrium price, by price and time")
LEGGED: Final = Rule("21.20(c)(2)(F)", "legged into the simple book")
COMPLEX_MATCH: Final = Rule("21.20(c)(3)(B)", "against a complex order, by price and time")
COMPLEX_POSTED: Final = Rule("21.20(c)(5)", "Rests on the complex book")
MANAGED: Final = Rule("21.20(c)(4)(A)", "Rests at the SBBO, or a penny inside a customer there")
COMPLEX_REPRICED: Final = Rule("21.20(c)(4)(B)", "Repriced with the leg markets", Reason.REPRICE)
NO_PRICE_TO_REST: Final = Rule(
    "21.20(c)(6)(B)", "A market order with no SNBBO", Reason.NO_LIQUIDITY
)
COMPLEX_HALTED: Final = Rule("21.20 .05", "Immediate, but the strategy is halted", Reason.HALTED)
COA_STARTED: Final = Rule("21.20(d)(2)", "A COA started")
COA_TIME_UP: Final = Rule("21.20(d)(5)(A)", "The response time interval ended")
COA_RESPONSE_HELD: Final = Rule("21.20(d)(4)", "A hidden response")
COA_RESPONSE_SIDE: Final = Rule(
    "21.20(d)(4)", "A response must be on the other side", Reason.INVALID
)
COA_RESPONSE_PRICE: Final = Rule(
    "21.20(d)(4)", "Not executable at the COA's price", Reason.NO_LIQUIDITY
)
COA_RESPONSE_UNFILLED: Final = Rule("21.20(d)(4)", "The COA is over", Reason.NO_LIQUIDITY)
COA_ENDS_FOR_COMPLEX: Final = Rule("21.20(d)(5)(C)(i)", "Ended early: a better complex order came")
COA_ENDS_FOR_SBBO: Final = Rule("21.20(d)(5)(C)(ii)", "Ended early: the SBBO is to pass its price")
COA_ENDS_FOR_CUSTOMER: Final = Rule(
    "21.20(d)(5)(C)(iii)", "Ended early: a customer is to join the SBBO at its price"
)
COA_MATCH: Final = Rule("21.20(d)(7)(B)", "responses and complex orders, by price and time")
COA_LULD: Final = Rule("21.20(d)(8)", "No market orders in Limit or Straddle state", Reason.ADMIN)
STOP_OUTSIDE_SBBO: Final = Rule("21.22", "The price is outside the SBBO", Reason.TRADE_THROUGH)
STOP_AT_CUSTOMER_LEG: Final = Rule(
    "21.22", "Not a penny inside a Priority Customer's leg", Reason.INVALID
)
STOP_BEHIND_COMPLEX: Final = Rule("21.22", "It does not improve the complex book", Reason.INVALID)
NO_LEG_PRICES: Final = Rule("21.20(c)(1)", "No leg prices make this net price", Reason.NO_LIQUIDITY)
NO_STOCK_QUOTE: Final = Rule("21.20", "The stock has no quote", Reason.NO_LIQUIDITY)
QCC_OUTSIDE_BOOK: Final = Rule(
    "21.20", "The price is not inside the complex book", Reason.TRADE_THROUGH
)
CREDIT_TO_DEBIT: Final = Rule("21.20 .04(b)", "Would go from a credit to a debit", Reason.INVALID)
DEBIT_AT_CREDIT: Final = Rule("21.20 .04(c)", "A debit strategy at a net credit", Reason.INVALID)
CREDIT_AT_DEBIT: Final = Rule("21.20 .04(c)", "A credit strategy at a net debit", Reason.INVALID)
BUY_STRATEGY: Final = Rule("21.20 .04(d)", "All legs buy, at under a penny each", Reason.INVALID)
MAXIMUM_VALUE: Final = Rule("21.20 .04(e)", "Outside the spread's possible value", Reason.INVALID)
COMPLEX_DRILL_THROUGH: Final = Rule("21.20 .04(f)", "Rests at its drill-through price")
COMPLEX_DRILL_OVER: Final = Rule("21.20 .04(f)", "The drill-through period ended", Reason.EXPIRED)
COMPLEX_FAT_FINGER: Final = Rule(
    "21.20 .06(a)", "Fat finger: too far through the SNBBO", Reason.INVALID
)
COMPLEX_TOO_LARGE: Final = Rule(
    "21.20 .06(b)", "Over the size limit for complex orders", Reason.SIZE
)

# Complex orders on Arca
ARCA_RANKED: Final = Rule("6.91(a)(1)", "Ranked in the Consolidated Book")
ARCA_OPENING: Final = Rule("6.91(a)(2)(i)(B)", "at the market clearing price")
ARCA_LEGGED: Final = Rule("6.91(a)(2)(ii)", "against the leg markets, first at their price")
ARCA_MATCH: Final = Rule("6.91(a)(2)(ii)", "against a complex order, by price and time")
ARCA_LIMIT_ONLY: Final = Rule("6.91(b)(1)", "Only limit orders, with RoutingInst B", Reason.ADMIN)
PNP_PLUS: Final = Rule("6.91(b)(1)", "PNP Plus rests a penny inside the Complex BBO")
ARCA_REPRICED: Final = Rule("6.91(b)(1)", "Repriced with the Complex BBO", Reason.REPRICE)
ALL_OR_NONE: Final = Rule("6.91(b)(2)", "Waits, hidden, until it can trade in full")
ARCA_TIME_IN_FORCE: Final = Rule(
    "6.91(b)(3)", "TimeInForce must be IOC, FOK, Day or GTC", Reason.ADMIN
)
ONE_DIRECTIONAL: Final = Rule("6.91(b)(4)", "The legs all buy, or all sell", Reason.INVALID)
RFR_SENT: Final = Rule("6.91(c)(3)", "A COA started")
RFR_TIME_UP: Final = Rule("6.91(c)(4)", "The response time interval ended")
RFR_RESPONSE_SIDE: Final = Rule(
    "6.91(c)(5)(B)", "A response must be on the other side", Reason.INVALID
)
RFR_RESPONSE_HELD: Final = Rule("6.91(c)(5)(C)", "A hidden response")
RFR_RESPONSE_UNFILLED: Final = Rule("6.91(c)(5)(C)", "The COA is over", Reason.NO_LIQUIDITY)
RFR_ENDS_FOR_CONTRA: Final = Rule(
    "6.91(c)(6)(A)(i)", "Ended early: a contra order reached the initial Complex BBO"
)
RANKED_WITH_RESPONSES: Final = Rule("6.91(c)(6)(A)(ii)", "Ranked with a running COA's responses")
AWAITS_COA: Final = Rule("6.91(c)(3)", "Waits for the running COA to end")
RFR_ENDS_FOR_BETTER: Final = Rule("6.91(c)(6)(B)(i)", "Ended early: a better complex order came")
RFR_ENDS_FOR_MARKETABLE: Final = Rule(
    "6.91(c)(6)(B)(ii)", "Ended early: an order reached the initial contra Complex BBO"
)
RFR_ENDS_FOR_OWN_LEGS: Final = Rule(
    "6.91(c)(6)(C)(i)", "Ended early: the leg markets reached a response"
)
RFR_ENDS_FOR_CONTRA_LEGS: Final = Rule(
    "6.91(c)(6)(C)(iii)", "Ended early: the contra leg markets reached the initial Complex BBO"
)
SIZE_PRO_RATA: Final = Rule("6.91(c)(7)(A)", "Size Pro Rata")

# Risk
CLASS_TRIPPED: Final = Rule("21.16", "A risk limit for the class has tripped", Reason.CLASS_RISK)
FIRM_TRIPPED: Final = Rule("21.16", "A firm-wide risk limit has tripped", Reason.FIRM_RISK)
CLASS_LOCKED_OUT: Final = Rule(
    "BOE 4.1.10", "The class is locked out until reset", Reason.CLASS_RISK
)
FIRM_LOCKED_OUT: Final = Rule(
    "BOE 4.1.10", "The EFID or group is locked out until reset", Reason.FIRM_RISK
)
MASS_CANCEL: Final = Rule("BOE 4.1.9", "A mass cancel or purge", Reason.USER)
MASS_CANCEL_CLASS: Final = Rule("BOE 4.1.9", "A mass cancel or purge of the class", Reason.USER)
MASS_CANCEL_GROUP: Final = Rule("BOE 4.1.9", "A purge of its custom group", Reason.USER)

# The day
QUEUED: Final = Rule("21.7", "Queued for the opening")
OPENING: Final = Rule("21.7", "at the opening price")
OPG_REMAINDER: Final = Rule("21.1(f)(6)", "Not filled in the opening", Reason.NO_LIQUIDITY)
DAY_OVER: Final = Rule("21.1(f)(3)", "Expired at the close", Reason.EXPIRED)
GTD_OVER: Final = Rule("21.1(f)(1)", "Reached its ExpireTime", Reason.EXPIRED)
OPTION_EXPIRED: Final = Rule("21.1(f)(4)", "The series expired", Reason.EXPIRED)
DONE_FOR_DAY: Final = Rule("BOE 1.6.2", "Done for the day")
CARRIED: Final = Rule("BOE 1.6.3", "Carried into a new trading day")
BUSTED: Final = Rule("BOE 4.2.17", "The trade was broken")
CORRECTED: Final = Rule("BOE 4.2.17", "The trade was corrected")

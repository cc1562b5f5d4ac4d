"""The editions of the exchange. All that differs between them is a value here."""

from dataclasses import dataclass, field
from datetime import time
from typing import Any, Final

from exchange.model.calendar import Hours
from exchange.model.prices import PENNY, in_cents


@dataclass(frozen=True, eq=False)
class Edition:
    """The defaults are those of the filings. docs/editions.md gives each one's source."""

    name: str

    # The day
    hours: Hours = field(default_factory=Hours)
    takes_cancels_overnight: bool = True

    # A class's defaults
    protections: dict[str, Any] = field(default_factory=dict)
    sum_ms: int = 100
    max_legs: int = 12

    # Trading
    repeats_drill_through: bool = False  # and then Day market orders and elected stops step too
    opening: str = "reference price"
    keeps_unchanged_quotes: bool = True
    foretells_early_ends: bool = False  # a quote that ends an auction "may remove liquidity"
    bulk_takes_complex: bool = False
    frees_posted_orders: bool = False  # from the bar on a bulk port taking from a market maker
    parts_opening_orders: bool = False  # in a closing-only series
    has_later_orders: bool = False  # SAM, complex crosses, all-or-none and the rest that came since

    # Order entry
    boe: str = "2.10.11 and 1.0.10"
    has_cboes_drop: bool = False
    # The feeds
    shows_every_opening: bool = False
    shows_queuing_in_halts: bool = False
    encloses_only_state_changes: bool = False
    clears_depth_daily: bool = True
    shows_routed_on_top: bool = True
    has_captured_filler: bool = False


FILINGS: Final = Edition("2019")
TODAY: Final = Edition(
    "2026",
    hours=Hours(morning=time(7, 15), end=time(17, 30)),
    takes_cancels_overnight=False,
    protections={
        "drill_through": in_cents(10, 10, 20, 20, 30, 40, 50),
        "drill_through_ms": 1000,
        "complex_drill_through_percent": 5,
        "complex_drill_through_max": 25 * PENNY,
    },
    sum_ms=10,
    max_legs=16,
    repeats_drill_through=True,
    opening="auction",
    keeps_unchanged_quotes=False,
    foretells_early_ends=True,
    bulk_takes_complex=True,
    frees_posted_orders=True,
    parts_opening_orders=True,
    has_later_orders=True,
    boe="2.11.101 and 1.1.23",
    has_cboes_drop=True,
    shows_every_opening=True,
    shows_queuing_in_halts=True,
    encloses_only_state_changes=True,
    clears_depth_daily=False,
    shows_routed_on_top=False,
    has_captured_filler=True,
)
EDITIONS: Final = {edition.name: edition for edition in (FILINGS, TODAY)}

"""Cboe's delayed quotes, in JSON. Its prices and sizes are floats, with noise."""

import json
from datetime import UTC, datetime
from math import isfinite
from typing import Any

from exchange.model.calendar import EASTERN
from exchange.model.listing import as_osi
from exchange.model.prices import PENNY
from strikebook.venue.downloads.cells import readings
from strikebook.venue.downloads.chains import is_index, underlying_of
from strikebook.venue.downloads.download import Download, Quote, Underlying


def read_delayed(text: str) -> Download:
    """Raises `ValueError`."""
    try:
        whole = json.loads(text)
        data = whole.get("data", whole)
        options = [{**each} for each in data["options"]]
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is not whole JSON ({error}): download it again") from None
    except (AttributeError, KeyError, TypeError):
        raise ValueError("this JSON has no data.options, as Cboe's delayed quotes do") from None
    download, ticker = Download(), str(data.get("symbol") or "").lstrip("^_").upper()
    is_ticker = ticker.replace(".", "").isalnum() and ticker.isascii() and len(ticker) <= 8
    for number, each in enumerate(options, 1):
        osi = as_osi(str(each.get("option"))) or ""
        try:
            prices = [round(_number(each, key) * 100) * PENNY for key in ("bid", "ask")]
            sizes = [round(_number(each, key)) for key in ("bid_size", "ask_size")]
            quote = Quote(*prices, *sizes)
        except (ValueError, TypeError, OverflowError):
            quote = None
        download.add(
            f"option {number}", osi, ticker if is_ticker else underlying_of(osi[:6].strip()), quote
        )
    spot = data.get("current_price")
    for name in download.underlying_of.values():
        price = (
            round(spot * 100) * PENNY if isinstance(spot, (int, float)) and 0 < spot < 1e6 else 0
        )
        download.underlyings[name] = Underlying(
            price, data.get("security_type") == "index" or is_index(name)
        )
    stamps: list[datetime] = readings(str(whole.get("timestamp", "")))
    if stamps:  # in UTC, so a download late in the evening is dated the next day
        download.taken = stamps[0].replace(tzinfo=UTC).astimezone(EASTERN).date()
    return download


def _number(option: dict[str, Any], key: str) -> float:
    value = float(option.get(key) or 0)
    if not isfinite(value):
        raise ValueError(key)
    return value

"""The opening auction's price, found by trying every penny."""

from exchange.model.prices import PENNY
from exchange.model.tickets import BUY, SELL


def auction_price(ledger, series):
    """Zero if nothing should trade, and None if the events do not tell every order's limit."""
    orders = [order for order in ledger.orders[series].values() if order.place != "held"]
    orders = [order for order in orders if not order.is_whole]
    if any(order.was_adjusted for order in orders):
        return None
    bid, offer = (_composite(ledger, series, orders, side) for side in (BUY, SELL))
    amount = series.option_class.protections.opening_range.at(bid)
    if not offer or not 0 <= offer - bid <= 2 * amount:
        return 0
    away_bid, away_offer = ledger.best_away(series, BUY), ledger.best_away(series, SELL)
    rows = []
    for price in range(max(away_bid, PENNY), (away_offer or offer + amount) + 1, PENNY):
        if abs(2 * price - bid - offer) <= 2 * amount:
            buys, sells = (_size(orders, side, price) for side in (BUY, SELL))
            rows.append((min(buys, sells), -abs(buys - sells), buys - sells, price))
    best = [row for row in rows if row[0] and row[:2] == max(rows)[:2]]
    prices = [row[3] for row in best]
    if not best or all(row[2] > 0 for row in best):
        return max(prices, default=0)
    if all(row[2] < 0 for row in best):
        return min(prices)
    return min(prices, key=lambda price: (abs(2 * price - bid - offer), -price))


def _composite(ledger, series, orders, side):
    prices = [ledger.best_away(series, side)]
    for ticket in [order.ticket for order in orders if order.side == side]:
        is_appointed = series.option_class.underlying in ticket.port.firm.appointments
        if ticket.quote_id and ticket.terms.is_market_maker and is_appointed:
            prices.append(ticket.price)
    return side * max((side * price for price in prices if price), default=0)


def _size(orders, side, price):
    is_too_dear = (
        side == BUY and orders and price >= (orders[0].ticket.series.bid_ceiling or price + 1)
    )
    own = [e for e in orders if e.side == side and side * (e.limit - price) >= 0]
    return 0 if is_too_dear else sum(order.leaves for order in own)

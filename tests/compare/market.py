"""What the control API does to the market: its clock, away quotes, halts, busts and limits."""

from datetime import datetime, timedelta

from tests.compare import venue
from tests.compare.orders import SECOND
from tests.compare.venue import CENT, SERIES


def dollars(price):
    return f"{price // CENT / 100:.2f}"


class Market:
    def __init__(self, pair, knowledge, requests, random):
        self.pair, self.knowledge, self.requests, self.random = pair, knowledge, requests, random
        self.time = None

    def advance(self, **body):
        answer = self.pair.call("POST", "/v1/clock/advance", **body)
        self.time = datetime.fromisoformat(answer["time"])
        self.requests.now = int(self.time.timestamp()) * SECOND

    def advance_to(self, hour, minute, days=0):
        """Around a weekend, too."""
        day = self.time + timedelta(days)
        while day.weekday() > 4:
            day += timedelta(1)
        moment = f"{day:%Y-%m-%d}T{hour:02}:{minute:02}:00"
        if moment > self.time.isoformat():
            self.advance(to=moment)

    def tick(self):
        self.advance(ms=self.random.choice([1, 1, 7, 40, 40, 110, 110, 600, 2100, 6000]))

    def learn_strategies(self):
        self.knowledge.strategies = {
            each["symbol"]: {leg["symbol"]: leg["ratio"] for leg in each["legs"]}
            for each in self.pair.call("GET", "/v1/strategies")["strategies"]
        }

    def away(self, series=None):
        """Of a series that is named, wide and orderly."""
        random, is_orderly = self.random, series is not None
        series = series or random.choice(list(SERIES.values()))
        for name in ["CBOE", "PHLX"] if is_orderly else [random.choice(["CBOE", "PHLX"])]:
            body = {"venue": name}
            for side, sign in (("bid", -1), ("ask", 1)):
                ticks = 4 if is_orderly else random.choice([-1, 0, 1, 2, 2, 3, 3, 4, 6, None])
                if ticks is not None:
                    body[side] = dollars(series.middle + sign * ticks * series.tick)
                    body[f"{side}_size"] = random.choice([3, 10, 50, 50, 100_000])
            self.pair.call("PUT", f"/v1/away/{series.symbol}", **body)

    def away_sale(self):
        symbol = self.random.choice(list(SERIES))
        price = dollars(abs(self.requests.price(symbol, self.random.choice([1, -1]))))
        self.pair.call("POST", f"/v1/away/{symbol}/trades", price=price, size=5)

    def bust(self):
        if self.knowledge.exec_ids:
            exec_id = self.random.choice(self.knowledge.exec_ids)
            self.pair.call("POST", f"/v1/trades/{exec_id}/bust")

    def clear_risk(self):
        for firm in venue.FIRMS:
            self.pair.call("GET", f"/v1/risk/{firm}")
            self.pair.call("POST", f"/v1/risk/{firm}/reset")

    def set_limits(self):
        limits = self.random.sample(venue.RISK, self.random.randint(0, 3))
        self.pair.call("PUT", f"/v1/risk/{self.random.choice(['BBBB', 'MMBB'])}", limits=limits)

    def interrupt(self):
        """Starts a halt or a limit state, and returns what ends it."""
        random, call = self.random, self.pair.call
        series = random.choice(list(SERIES.values()))
        if random.random() < 0.3:
            call("PUT", f"/v1/luld/{series.root}", state=random.choice(["limit", "straddle"]))
            return lambda: call("PUT", f"/v1/luld/{series.root}", state="normal")
        target = random.choice([{"symbol": series.symbol}, {"underlying": series.root}])
        call("POST", "/v1/halt", **target)

        def resume():
            call("POST", "/v1/resume", **target)
            for each in SERIES.values():
                if each.root == series.root:
                    self.away(each)

        return resume

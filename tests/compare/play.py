"""One seed's session: random steps, with two nights and two restarts among them."""

from functools import partial
from random import Random

from tests.compare import audit, scenes, venue
from tests.compare.frames import spoil
from tests.compare.knowledge import Knowledge
from tests.compare.market import Market
from tests.compare.member import Member
from tests.compare.observers import Drop, Recovery
from tests.compare.orders import STRATEGIES
from tests.compare.pair import Pair
from tests.compare.requests import Requests

_ORDERS = {"order": 40, "modify": 16, "cancel": 9, "complex_order": 18, "strategy": 2, "cross": 5}
_KINDS = {
    "order": _ORDERS | {"response": 2, "mass_cancel": 1, "reset": 1, "quotes": 0.3},
    "bulk": {"quotes": 50, "order": 4, "modify": 1, "cancel": 1, "mass_cancel": 2, "reset": 2}
    | {"complex_order": 1, "response": 1, "cross": 0.3},
    "purge": {"mass_cancel": 20, "order": 1, "reset": 1, "quotes": 1},
}
_ACTIVITY = {"order": 10, "bulk": 9, "purge": 1.5}


class Play:
    def __init__(self, builds, folder, seed, coverage):
        self.seed, self.step = seed, 0
        random = self.random = Random(seed)
        knowledge = self.knowledge = Knowledge(coverage)
        pair = self.pair = Pair(builds, folder, seed, knowledge.take_packet)
        self.requests = Requests(random, knowledge)
        market = self.market = Market(pair, knowledge, self.requests, random)
        self.everyone = [Member(each, pair, knowledge, random) for each in venue.SESSIONS]
        self._members = [each for each in self.everyone if each.tag not in "RX"]
        self._drops = [Drop(user, pair, knowledge, random) for user in venue.FIX_USERS]
        self._due = []  # each a step, and what to do then
        self._actions = {
            self.trade: 100,
            market.tick: 9,
            market.away: 6,
            market.away_sale: 1,
            market.bust: 1.5,
            market.clear_risk: 1.5,
            market.set_limits: 0.3,
            self._interrupt: 0.8,
            self._recover: 2.5,
            lambda: random.choice(self._drops).act(): 2,
            partial(scenes.auction, self): 5,
            partial(scenes.rejects, self): 5,
            partial(scenes.departure, self): 4,
            partial(scenes.odd_login, self): 2.5,
            partial(scenes.long_messages, self): 1.5,
            partial(scenes.decremented_quote, self): 0.8,
            partial(scenes.repeats, self): 0.5,
            partial(scenes.long_lived_quote, self): 0.4,
            partial(scenes.deep_replay, self): 0.2,
        }

    def run(self, steps):
        """Odd and even seeds differ in which restart is on the release's data, and which a kill."""
        is_odd = bool(self.seed % 2)
        plan = {
            0.22: partial(self._restart, copies=is_odd, kills=False),
            0.40: self._close,
            0.41: self._night,
            0.42: self._morning,
            0.48: self._open,
            0.70: partial(self._restart, copies=not is_odd, kills=self.seed % 4 < 2),
            0.90: self._night,
            0.91: self._morning,
            0.93: self._open,
        }
        self._due = [(int(steps * share), action) for share, action in plan.items()]
        self._start()
        self._prepare_day()
        scenes.tour(self)
        actions, weights = list(self._actions), list(self._actions.values())
        for self.step in range(steps):
            self.pair.requests.clear()
            for entry in [each for each in self._due if each[0] == self.step]:
                entry[1]()
            self.random.choices(actions, weights)[0]()
        self.step = steps
        self.pair.requests.clear()
        audit.compare_state(self.pair, self.knowledge, self.random)
        self.pair.stop()
        audit.compare_history(self.pair, self.knowledge.coverage)

    def member(self, firm=None, port=None, tag=None, protocol=None):
        wanted = [
            each
            for each in self._members
            if firm in (None, each.firm) and port in (None, each.port)
            if tag in (None, each.tag) and protocol in (None, each.protocol)
        ]
        weights = [_ACTIVITY[each.port] / (2 if each.tag == "B" else 1) for each in wanted]
        return self.random.choices(wanted, weights)[0]

    def request(self, member):
        kinds = _KINDS[member.port]
        kind = self.random.choices(list(kinds), list(kinds.values()))[0]
        return getattr(self.requests, kind)(member)

    def trade(self):
        random, member = self.random, self.member()
        count = 1 if member.port == "purge" else random.choice([1, 1, 1, 2, 3, 5, 10])
        requests = [self.request(member) for _ in range(count)]
        for each in requests:
            if random.random() < 0.08:
                spoil(random, each)
        if random.random() < 0.03:
            requests.insert(random.randint(0, count), member.request("Client Heartbeat"))
        member.send(*requests, splits=random.random() < 0.04)
        if any(each.message.name == "New Complex Instrument" for each in requests):
            self.market.learn_strategies()

    def _interrupt(self):
        self._due.append((self.step + self.random.randint(1, 25), self.market.interrupt()))

    def _recover(self):
        if self.random.random() < 0.5:
            Recovery("gap_proxy", self.pair, self.knowledge, self.random).fill_gaps()
        else:
            client = Recovery("spin", self.pair, self.knowledge, self.random)
            self.trade()
            client.spin()

    def _start(self):
        self.pair.note("start")
        self.pair.start()
        self.market.advance(ms=0)
        scenes.too_fast(self)
        for drop in self._drops:
            drop.log_on()

    def _restart(self, copies, kills):
        """Every member then has the whole day replayed."""
        if kills:  # in the same second, only the candidate puts a Time before a restart's cancels
            self.market.advance(ms=3000)
        audit.compare_state(self.pair, self.knowledge, self.random)
        how = f"{'kill' if kills else 'stop'}, then {'the copied' if copies else 'its own'} data"
        self.pair.note(how)
        self.pair.stop(kills)
        if copies:
            self.pair.copy_data()
        self._start()
        for member in self._members:
            member.log_in(member.login_request("R", {}))
        self.knowledge.coverage.add("restarts", how)

    def _prepare_day(self):
        for series in venue.SERIES.values():
            self.market.away(series)
        for legs in self.random.sample(STRATEGIES, len(STRATEGIES)):
            member = self.member(port="order", tag="A")
            member.send(self.requests.strategy(member, legs))
        self.market.learn_strategies()

    def _close(self):
        for member in self._members:
            if not member.is_connected and self.random.random() < 0.8:
                member.log_in()
        self.market.advance_to(16, 0)

    def _night(self):
        self._close()
        audit.compare_state(self.pair, self.knowledge, self.random)
        self.market.advance_to(16, 45)
        self.pair.wait(lambda: not self.pair.connections, "the logouts at the end of the day")
        self.market.advance(ms=1000)  # or the release's history adds a Time that it never sent
        for member in self.everyone:
            member.received.clear()
        for drop in self._drops:
            drop.sent = drop.received = 0

    def _morning(self):
        """The queuing period passes in pieces, so that its updates fit any socket's buffer."""
        self.market.advance_to(7, 30, days=1)
        for minutes in range(7 * 60 + 40, 9 * 60 + 26, 5):
            self.market.advance_to(*divmod(minutes, 60))
        for drop in self._drops:
            drop.log_on()
        self._prepare_day()
        scenes.crossed_opening(self)

    def _open(self):
        for series in venue.SERIES.values():
            self.market.away(series)
        self.market.advance_to(9, 30)
        self.market.advance(ms=31_000)

"""The strategies that wait on one side of a series. A change wakes only those it could affect."""

from typing import Final, Generic, TypeVar

from exchange.state.ranking import Ranking

T = TypeVar("T")
ANY_PRICE: Final = -(2**61)
"""As a rank, which is the side times a price, it is below all others."""
_UNSTIRRED: Final = ANY_PRICE - 1


class Watchers(Generic[T]):
    def __init__(self) -> None:
        self._of_prices: Ranking[T] = Ranking()
        self._of_best: dict[T, None] = {}
        self._of_national: dict[T, None] = {}
        self._stirred = _UNSTIRRED  # the best rank at which an order has come, gone or changed
        self._best = (0, False)
        self._national = 0
        self._has_new_best = self._has_new_national = False

    def watch_prices(self, watcher: T, serial: int, rank: int | None) -> None:
        """For any change to an order at this rank or a better one."""
        if rank is None:
            self._of_prices.discard(watcher)
        else:
            self._of_prices.put(watcher, -rank, serial)

    def watch_quotes(self, watcher: T, best: bool, national: bool) -> None:
        """For a change in our best price, or in whether a customer is there; or in the NBBO."""
        for watchers, is_wanted in ((self._of_best, best), (self._of_national, national)):
            if is_wanted:
                watchers[watcher] = None
            else:
                watchers.pop(watcher, None)

    def stir(self, rank: int) -> None:
        self._stirred = max(self._stirred, rank)

    def see(self, best: int, has_customer: bool, national: int) -> None:
        """Called before `wake`, and before a watcher that has acted on these prices registers."""
        if self._of_best and self._best != (best, has_customer):
            self._has_new_best = True
        if self._of_national and self._national != national:
            self._has_new_national = True
        self._best, self._national = (best, has_customer), national

    def wake(self) -> list[T]:
        woken = self._of_prices.down_to(-self._stirred)
        if self._has_new_best:
            woken.extend(self._of_best)
        if self._has_new_national:
            woken.extend(self._of_national)
        self._stirred = _UNSTIRRED
        self._has_new_best = self._has_new_national = False
        return woken

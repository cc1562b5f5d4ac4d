"""Who trades with an order at the end of an Arca COA, Rule 6.91(c)(7)."""

from collections.abc import Iterator
from itertools import takewhile

from exchange.complex.book import ComplexBook, needs_whole, price_of
from exchange.complex.contras import Contras
from exchange.complex.execution import Occasion
from exchange.complex.rulebook import ComplexRulebook
from exchange.complex.sweep import Step, Sweep
from exchange.model import rules
from exchange.model.events import Basis
from exchange.state.book import Order


def size_pro_rata(quantity: int, sizes: list[int], auctioned: int = 0) -> list[int]:
    """Rule 6.75(f)(6), for sizes listed oldest first. None counts for more than was auctioned."""
    capped = [min(size, auctioned or quantity) for size in sizes]
    total = sum(capped)
    if total <= quantity:
        return capped
    shares = [quantity * size // total for size in capped]
    claims = sorted((-(quantity * size % total), -size, n) for n, size in enumerate(capped))
    for claim in claims[: quantity - sum(shares)]:
        shares[claim[2]] += 1
    return shares


class CoaSweep(Sweep):
    """(A): what improves on the initial Complex BBO shares each price, ahead of the legs."""

    def __init__(
        self, rulebook: ComplexRulebook, book: ComplexBook, order: Order, contras: Contras, far: int
    ) -> None:
        super().__init__(rulebook, book, order, contras)
        self._far = far
        self._auctioned = order.leaves

    def _improves(self, contra: Order) -> bool:
        return self.order.side * (self._far - price_of(contra)) > 0

    def goes_before_legs(self, contra: Order) -> bool:
        return self._improves(contra)

    def sharing(self, first: Order, waiting: Iterator[Order]) -> list[Order]:
        if needs_whole(first) or not self._improves(first):
            return [first]
        price = price_of(first)
        return [first, *takewhile(lambda e: price_of(e) == price and not needs_whole(e), waiting)]

    def divide(self, step: Step, occasion: Occasion) -> list[tuple[int, Occasion]]:
        if not self._improves(step.contras[0]):
            return super().divide(step, occasion)
        pool, sizes = self.order.leaves, [contra.leaves for contra in step.contras]
        total, via = sum(sizes), occasion.via
        return [
            (units, Occasion(rules.SIZE_PRO_RATA, via, basis=Basis(pool, sizes[n], total)))
            for n, units in enumerate(size_pro_rata(pool, sizes, self._auctioned))
        ]

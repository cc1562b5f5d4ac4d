"""The complex rulebooks, by the name that a class gives."""

from typing import Final

from exchange.complex.arca.rulebook import Arca
from exchange.complex.book import ComplexBook
from exchange.complex.edgx.rulebook import Edgx
from exchange.complex.rulebook import ComplexRulebook

_RULEBOOKS: Final[dict[str, ComplexRulebook]] = {"edgx": Edgx(), "arca": Arca()}


def rulebook_of(book: ComplexBook) -> ComplexRulebook:
    return _RULEBOOKS[book.series.option_class.rulebook]

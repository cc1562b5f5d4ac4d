"""A list's filters and its page, as the query string gives them."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from gateways.control.bodies import ApiError

T = TypeVar("T")
DEFAULT_LIMIT = 1000
MAX_LIMIT = 10_000  # as an answer is written in one turn
Page = tuple[list[T], bool, str | None]
"""The items, whether there are more, and what `after` must then be to get them."""


class Query:
    def __init__(self, query: Mapping[str, str]) -> None:
        self._query = query
        self.limit = min(self.number("limit", DEFAULT_LIMIT), MAX_LIMIT)

        if not self.limit:
            raise ApiError("limit must be at least 1")

    def text(self, name: str) -> str:
        return self._query.get(name, "")

    def choice(self, name: str, choices: tuple[str, ...]) -> str:
        if self.text(name) not in ("", *choices):
            raise ApiError(f"{name} must be one of {', '.join(choices)}")
        return self.text(name)

    def number(self, name: str, default: int) -> int:
        text = self.text(name) or str(default)
        if not (text.isascii() and text.isdecimal() and len(text) < 19):
            raise ApiError(f"{name} must be a whole number, of at most 18 digits")
        return int(text)

    def page(self, found: list[T], cursor: Callable[[T], str]) -> Page[T]:
        """`found` starts where the page does."""
        items, more = found[: self.limit], len(found) > self.limit
        return items, more, cursor(items[-1]) if more and items else None

    def counted_page(self, every: list[T]) -> Page[T]:
        """For items that have no id, `after` is how many to skip."""
        after = self.number("after", 0)
        return self.page(every[after:], lambda _: str(after + self.limit))

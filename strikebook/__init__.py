"""Strikebook's Python API: asyncio clients for its order ports and its feeds."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from strikebook.client.books import Books
    from strikebook.client.feeds import FeedClient
    from strikebook.client.messages import Message
    from strikebook.client.orders import LoginError, OrderClient
    from strikebook.client.recovering import RecoveringFeedClient

__all__ = ["Books", "FeedClient", "LoginError", "Message", "OrderClient", "RecoveringFeedClient"]
_HOMES = {
    "Books": "books",
    "FeedClient": "feeds",
    "LoginError": "orders",
    "Message": "messages",
    "OrderClient": "orders",
    "RecoveringFeedClient": "recovering",
}


def __getattr__(name: str) -> Any:
    """Imports on first use, so that `import strikebook` needs only the standard library."""
    if name not in _HOMES:
        raise AttributeError(f"module 'strikebook' has no attribute {name!r}")
    return getattr(import_module(f"strikebook.client.{_HOMES[name]}"), name)

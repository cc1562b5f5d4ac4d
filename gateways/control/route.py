"""How a route is declared. Its handler's signature is the rest of the declaration:

    @routes.add("PUT", "/v1/away/{symbol}", "Replace an away venue's quote")
    async def quote(context: Context, symbol: ListedSeries, body: Away) -> Done: ...

After the context, a handler takes each name in its path, then `query` and `body` if it wants them.
A name in the path is text, unless it is `Annotated` with a `Lookup`. The return type is the answer.
"""

import re
from collections.abc import Awaitable, Callable
from typing import Any, Concatenate, Literal, NamedTuple, TypeVar, get_type_hints

from aiohttp import web

from gateways.control.context import Context

Method = Literal["GET", "POST", "PUT", "DELETE"]
Lookup = Callable[[Context, str], object]
"""Finds what a part of the path names, or raises `ApiError`."""
Handler = Callable[Concatenate[Context, ...], Awaitable[object]]
H = TypeVar("H", bound=Handler)


class Route(NamedTuple):
    method: Method
    path: str
    summary: str
    handler: Handler
    lookups: dict[str, Lookup]  # by the names in the path, in its order
    takes_query: bool
    query_names: list[str]
    body: Any  # a type, or None
    answer: Any  # a type, or the media type of a response that the handler makes itself
    needs_token: bool
    is_public: bool  # only these are in the OpenAPI description

    @property
    def waits_for_members(self) -> bool:
        """Not the probes or the console, which must answer while members keep it busy."""
        return self.path.startswith("/v1/") and self.path != "/v1/info"


class Routes(list[Route]):
    """One subject's routes."""

    def add(
        self,
        method: Method,
        path: str,
        summary: str,
        query: str = "",
        *,
        media_type: str = "",
        needs_token: bool = True,
        is_public: bool = True,
    ) -> Callable[[H], H]:
        """`query` lists the names that it takes there.

        `media_type` is for a handler that returns a `web.Response`.
        """

        def declare(handler: H) -> H:
            types = get_type_hints(handler, include_extras=True)
            names, answer = re.findall(r"{(\w+)}", path), types.pop("return")
            if types.keys() - {"query", "body"} != {"context", *names}:
                raise TypeError(f"{method} {path}: the handler's arguments do not fit the path")
            if bool(media_type) != (answer is web.Response):
                raise TypeError(f"{method} {path}: a media type and a web.Response go together")
            route = Route(
                method,
                path,
                summary,
                handler,
                lookups={name: _lookup(types[name]) for name in names},
                takes_query="query" in types,
                query_names=query.split(),
                body=types.get("body"),
                answer=media_type or answer,
                needs_token=needs_token,
                is_public=is_public,
            )
            self.append(route)
            return handler

        return declare


def _lookup(kind: Any) -> Lookup:
    if kind is str:
        return lambda context, text: text
    lookup: Lookup = kind.__metadata__[0]
    return lookup

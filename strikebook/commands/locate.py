"""Finds a running exchange's addresses."""

import json
import os
from http.client import HTTPException
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

from exchange.model.listing import as_osi
from strikebook.errors import UserError


def find_exchange(info: Path | None, control: str) -> dict[str, Any]:
    """From an info file if there is one, and otherwise from the control API."""
    try:
        text = _call(control, "/v1/info") if info is None else info.read_bytes()
        found = json.loads(text)
        if not isinstance(found, dict) or not {"order", "feeds"} <= found.keys():
            raise ValueError(text)
    except (OSError, ValueError, HTTPException) as error:
        if getattr(error, "code", 0) == 401:
            raise UserError(f"{control} needs its token: set STRIKEBOOK_TOKEN") from None
        if info is not None:
            raise UserError(
                f"{info} is no info file: give the one that serve --info wrote"
            ) from None
        cure = "start one with `strikebook serve`, or point to yours with --info or --control"
        raise UserError(f"no exchange answers at {control}: {cure}") from None
    return found


def ask(info: dict[str, Any], path: str, **query: str) -> Any:
    """The control API's answer, or None if it gives none."""
    try:
        return json.loads(_call(info["control"], f"{path}?{urlencode(query)}"))
    except (OSError, ValueError, HTTPException, KeyError):
        return None


def tell(info: dict[str, Any], path: str, **body: Any) -> None:
    try:
        _call(info["control"], path, json.dumps(body).encode())
    except (OSError, HTTPException) as error:
        raise UserError(f"the control API refused {path}: {error}") from None


def find_symbol(info: dict[str, Any], name: str) -> str:
    """The symbol on the wire, for what may be an OSI symbol."""
    if as_osi(name) is None:
        return name
    found = ask(info, "/v1/series", symbol=name)
    if found is None:
        raise UserError(f"{name!r} is not listed, or the control API does not answer")
    return str(found["series"][0]["symbol"])


def _call(control: str, path: str, body: bytes | None = None) -> bytes:
    token = os.environ.get("STRIKEBOOK_TOKEN")
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    request = Request(control + path, body, headers)
    with build_opener(ProxyHandler({})).open(request, timeout=5 if body is None else 600) as answer:
        return bytes(answer.read())

"""Finds a running exchange's addresses."""

import json
from http.client import HTTPException
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, build_opener

from strikebook.errors import UserError


def find_exchange(info: Path | None, control: str) -> dict[str, Any]:
    """From an info file if there is one, and otherwise from the control API."""
    try:
        if info is not None:
            text = info.read_bytes()
        else:
            with build_opener(ProxyHandler({})).open(f"{control}/v1/info", timeout=5) as answer:
                text = answer.read()
        found = json.loads(text)
        if not isinstance(found, dict) or not {"order", "feeds"} <= found.keys():
            raise ValueError(text)
    except (OSError, ValueError, HTTPException):
        if info is not None:
            raise UserError(
                f"{info} is no info file: give the one that serve --info wrote"
            ) from None
        cure = "start one with `strikebook serve`, or point to yours with --info or --control"
        raise UserError(f"no exchange answers at {control}: {cure}") from None
    return found

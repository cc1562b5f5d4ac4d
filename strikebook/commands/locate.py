"""Finds a running exchange's addresses."""

import json
import os
from http.client import HTTPException
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

from strikebook.errors import UserError


def find_exchange(info: Path | None, control: str) -> dict[str, Any]:
    """From an info file if there is one, and otherwise from the control API."""
    try:
        if info is not None:
            text = info.read_bytes()
        else:
            token = os.environ.get("STRIKEBOOK_TOKEN")
            headers = {"Authorization": f"Bearer {token}"} if token else {}
            request = Request(f"{control}/v1/info", headers=headers)
            with build_opener(ProxyHandler({})).open(request, timeout=5) as answer:
                text = answer.read()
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

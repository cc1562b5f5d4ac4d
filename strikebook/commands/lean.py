"""Imports two libraries without the parts that cost a fifth of start-up and are never used."""

import os
import sys
from importlib import import_module


def import_libraries() -> None:
    # aiohttp loads every root certificate for its client, and the exchange calls nobody.
    before = os.environ.copy()
    os.environ["SSL_CERT_FILE"] = os.devnull
    try:
        import_module("aiohttp")
    finally:
        del os.environ["SSL_CERT_FILE"]
        os.environ.update(before)
    # structlog loads rich for coloured tracebacks, if it can.
    if "rich" not in sys.modules:
        sys.modules["rich"] = None  # type: ignore[assignment]
        try:
            import_module("structlog")
        finally:
            del sys.modules["rich"]

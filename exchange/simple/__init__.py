"""The simple book: single-series orders under Rules 21.1 and 21.5 to 21.17."""

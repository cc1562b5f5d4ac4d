"""The venue file: its keys, and the exchange that it describes."""

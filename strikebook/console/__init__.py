"""The web console: its page, and the snapshots that the page asks for."""

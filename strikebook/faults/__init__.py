"""Faults on demand: in the feeds' packets, and in members' connections."""

"""Plays a capture again: its feeds, or a member's requests."""

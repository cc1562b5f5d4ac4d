"""Turns events into the messages that a member is sent."""

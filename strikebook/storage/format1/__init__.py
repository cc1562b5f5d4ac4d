"""Reads format 1, which holds commands, and converts it by replaying them once."""

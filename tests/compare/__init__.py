"""Plays the same random sessions into the release and a candidate, and compares every byte."""

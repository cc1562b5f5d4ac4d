"""The market's invariants, checked after each command from commands and events alone."""

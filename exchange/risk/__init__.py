"""Risk controls: the monitor of Rule 21.16, mass cancels, and lockouts."""

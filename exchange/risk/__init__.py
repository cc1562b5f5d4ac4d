"""What the risk controls do to orders: trips under Rule 21.16, mass cancels and lockouts."""

"""The UDP market data feeds. Each is a projection of the engine's events."""

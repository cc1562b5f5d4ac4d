"""The data folder: recording the exchange, recovering it, and reading its history."""

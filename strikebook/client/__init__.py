"""The clients that the `strikebook` package exports."""

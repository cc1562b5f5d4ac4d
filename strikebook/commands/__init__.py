"""What each command does. `strikebook.cli` imports one only when it is run."""

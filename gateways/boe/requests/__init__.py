"""Checks what a member sends, and turns it into a command or a refusal."""

"""A member's session: its logins, sequence numbers, replay and limits."""

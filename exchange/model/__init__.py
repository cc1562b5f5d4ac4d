"""The exchange's vocabulary: prices, members, listings, tickets, commands, events and rules."""

"""The simple book's flow: entry, matching, quotes, openings, and what follows a price move."""

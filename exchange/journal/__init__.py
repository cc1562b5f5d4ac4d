"""The journal: its records on disk, commands as plain data, and the snapshot between days."""

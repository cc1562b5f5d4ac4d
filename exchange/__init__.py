"""The market: commands go in, events come out. Only the sequencer and clock touch the world."""

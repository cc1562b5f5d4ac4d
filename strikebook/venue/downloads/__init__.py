"""Option chains and recorded days, as people download them from Cboe."""

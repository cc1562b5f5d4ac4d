"""The steps that every way of trading shares: who may trade, at what price, and with whom."""

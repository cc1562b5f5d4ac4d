"""Auctions and crosses: BAM, SAM, customer crosses, QCC and SUM."""

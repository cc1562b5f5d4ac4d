"""Auctions and crosses on the simple book: BAM, customer crosses, QCC and SUM."""

"""FIX 4.2 DROP: a read-only copy of what members have traded."""

"""Reading capture files: packets, then TCP streams, then messages."""

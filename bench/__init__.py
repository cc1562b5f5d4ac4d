"""`make bench`: the real server process, driven over loopback. docs/performance.md has the method."""

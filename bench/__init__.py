"""`make bench`: the real server process, driven over loopback. See docs/performance.md."""

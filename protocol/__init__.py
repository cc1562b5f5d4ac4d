"""The wire formats, declared in construct, and the codecs derived from them. No I/O."""

"""Complex orders under NYSE Arca Rule 6.91."""

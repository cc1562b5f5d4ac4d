"""Complex orders under EDGX Rule 21.20."""

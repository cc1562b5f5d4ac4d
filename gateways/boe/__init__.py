"""One BOE gateway for both dialects, v2 and v3."""

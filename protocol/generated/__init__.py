"""Typed codecs, written by `make generate` from the declarations. Do not edit them."""

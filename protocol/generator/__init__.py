"""Writes `protocol/generated` from the declarations. Run it by `make generate`."""

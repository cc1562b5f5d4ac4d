"""The ways in: BOE ports for members, and the control API for operators and tests."""

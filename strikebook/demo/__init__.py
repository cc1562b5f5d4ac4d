"""The simulated traders that keep a demo market moving."""

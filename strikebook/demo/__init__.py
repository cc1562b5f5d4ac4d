"""The demo venue, and the background traders that keep it moving."""

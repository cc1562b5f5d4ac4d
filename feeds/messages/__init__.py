"""Each event as a feed message. Strategies have the layouts of the complex feeds."""

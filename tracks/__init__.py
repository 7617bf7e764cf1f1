"""The rulebooks, and the track folder that scores one without a server. Knows no Django."""

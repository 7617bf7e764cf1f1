"""Draws the pictures that show where a team lost points, as SVG that reads in black and white."""

"""A track's grades and special awards, and the pages that set them and print their certificates."""

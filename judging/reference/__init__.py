"""A track's rulings and reference data, and whether it is ready."""

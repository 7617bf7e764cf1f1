"""Who goes on from the qualifiers to a final."""

"""The append-only record of all that a track's scores depend on, and the state that it adds up to."""

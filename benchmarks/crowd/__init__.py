"""The parts of the spectators' benchmark: its baseline, its load and its synthetic event."""

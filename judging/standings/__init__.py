"""Turns a track's state and its finished jobs into results and snapshots."""

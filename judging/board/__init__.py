"""What spectators see, which comes from snapshots, and the organiser's control of the screens."""

"""The head judge's view of a track."""

"""The track folder: a `track.yaml` and the files that it names."""

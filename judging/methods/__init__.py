"""Lets the head judge change how a track or a run is measured: by newer methods, or from another source."""

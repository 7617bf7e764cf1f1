"""Reads a GNSS path in any form that teams bring. Times serve only to order the points; no measure uses them."""

from scoring.readers.path.placing import GnssPath, read_path

__all__ = ["GnssPath", "read_path"]

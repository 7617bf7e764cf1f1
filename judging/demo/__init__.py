"""The synthetic event: sets it up, and plays its day through the HTTP API."""

"""Files, stored once under their SHA-256."""

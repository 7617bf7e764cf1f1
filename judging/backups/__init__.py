"""Backups of the rows, files and keys: made by command, made automatically, and restored."""

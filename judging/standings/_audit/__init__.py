"""Holds all that is derived from a track's ledger against that ledger, and knows how to put each thing right.

It opens no handed-in file and measures nothing. Each module yields the faults of one kind of table.
"""

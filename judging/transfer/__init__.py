"""Moves tracks between the ledger and track folders."""

"""Tracks in and out as folders, the checks that prove them whole, and results as spreadsheets."""

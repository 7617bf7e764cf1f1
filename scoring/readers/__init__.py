"""Turns files as teams bring them into plain data, or raises a `Problem`. Awards no points."""

"""Synthetic references, inputs and files for the built-in rulebooks. The same seeds give the same values."""

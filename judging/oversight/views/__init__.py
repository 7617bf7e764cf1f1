"""The head judge's pages."""

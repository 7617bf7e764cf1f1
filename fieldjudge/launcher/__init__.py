"""Starts the parts of a server (broker, web, workers, scheduler) and keeps them running."""

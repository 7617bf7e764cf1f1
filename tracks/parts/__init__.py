"""What several rulebooks share."""

"""The desk where teams hand in their files."""

"""Takes figures from data that a reader has read. Awards no points."""

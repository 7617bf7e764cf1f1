"""Large files, sent in chunks that survive a broken connection, a reload and a restart."""

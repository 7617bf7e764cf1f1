"""What spectators see. Reads snapshots, never the ledger."""

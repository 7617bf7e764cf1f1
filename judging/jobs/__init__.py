"""Slow work. A job's state is a database row; the broker carries only its id."""

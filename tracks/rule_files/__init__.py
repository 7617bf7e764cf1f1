"""Rule files: an organiser's amendment of a rulebook, or a new one, as data. `docs/rule-files.md` has their keys."""

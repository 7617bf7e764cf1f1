"""A team's own page: it checks its result, signs, and appeals."""

"""Who competes and who officiates: events, tracks, teams, heats and roles. Holds no score."""

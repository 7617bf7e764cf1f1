"""How officials and teams sign in. There are no passwords."""

"""One module for each version of a rulebook, named after its id. Each offers `RULEBOOK`."""

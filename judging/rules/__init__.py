"""The public rules page of a track, made from its rulebook's declaration."""

"""What rulebooks are made of. Knows no rulebook, no folder layout and no Django."""

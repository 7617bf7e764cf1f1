"""The page on which a referee corrects the tilled ground that the machine found. The mask goes through a preview."""

"""The pages of the sheets: one run's sheet, the prints, the public check and the seal."""

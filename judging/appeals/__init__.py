"""Appeals, previewed corrections and finalising."""

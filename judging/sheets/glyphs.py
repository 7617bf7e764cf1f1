"""The papers' fonts. They live in `competition`, whose pages warn of a name that cannot be printed."""

from competition.glyphs import WEIGHTS, font_file, glyph_report, missing_glyphs, spelled_out

__all__ = ["WEIGHTS", "font_file", "glyph_report", "missing_glyphs", "spelled_out"]

"""The papers of a track: what they say, who has signed them, and their sealed PDFs."""

import warnings

# pyHanko imports DSA, which no seal here uses. The warning would reach everybody who runs a command.
warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")

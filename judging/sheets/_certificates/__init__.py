"""Award certificates: their design, who gets one, and their frame. What they attest is in `content.awards`."""

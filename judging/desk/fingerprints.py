"""What ties a stick's time to its contents before they are copied. static/js/desk/fingerprint.js is the other half."""

import hashlib

from judging.files import store
from judging.files.bundles import Part

WHOLE_BYTES = 32 * 2**20
SAMPLES, SAMPLE_BYTES = 64, 2**16


def fingerprint(part: Part) -> str:
    """The SHA-256 of a file up to 32 MB; of a larger one, that of 64 even samples from its first byte to its last."""
    if part["size"] <= WHOLE_BYTES:
        return part["sha256"]
    hasher = hashlib.sha256()
    with store.open_file(part["sha256"]) as stored:
        for sample in range(SAMPLES):
            stored.seek(sample * (part["size"] - SAMPLE_BYTES) // (SAMPLES - 1))
            hasher.update(stored.read(SAMPLE_BYTES))
    return hasher.hexdigest()

"""The system libraries that PDF sheets need, which pip cannot install."""

import ctypes.util
import shutil

_PANGO = ("pango-1.0", "pangoft2-1.0")
_INSTALL_PANGO = {
    "apt-get": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "dnf": "sudo dnf install pango",
    "pacman": "sudo pacman -S pango",
    "apk": "sudo apk add pango",
    "brew": "brew install pango",
}


def missing_pango() -> str | None:
    """What to tell the organiser if Pango is not installed."""
    if all(ctypes.util.find_library(name) for name in _PANGO):
        return None
    command = next((line for tool, line in _INSTALL_PANGO.items() if shutil.which(tool)), _INSTALL_PANGO["apt-get"])
    return f"Pango is missing, so no PDF sheet can be made. Scoring works without it. Install it with: {command}"

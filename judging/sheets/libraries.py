"""The system libraries that PDF sheets need, which pip cannot install."""

import ctypes.util
import shutil

from scoring.text import Text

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
    return None if all(ctypes.util.find_library(name) for name in _PANGO) else pango_advice().en


def pango_advice() -> Text:
    command = next((line for tool, line in _INSTALL_PANGO.items() if shutil.which(tool)), _INSTALL_PANGO["apt-get"])
    return Text(
        "Pango is missing, so no PDF sheet can be made. Scoring works without it. Install it with: {command}",
        "缺少 Pango，无法生成 PDF 单据；计分不受影响。请用以下命令安装：{command}",
    ).format(command=command)

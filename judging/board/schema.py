from typing import Any

STANDINGS: dict[str, Any] = {"type": "object"}
SPECTATOR_PATHS: dict[str, Any] = {}

"""Started by `sandbox.run_drill` alone."""

import sys
from pathlib import Path

import django

if __name__ == "__main__":
    django.setup()
    from fieldjudge.drill.drill import drill

    scratch, disk, count, seed, teams = sys.argv[1:]
    sys.exit(drill(Path(scratch), disk, int(count), int(seed), int(teams) or None))

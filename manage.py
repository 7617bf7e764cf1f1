#!/usr/bin/env python3
"""Runs FieldJudge's commands from a checkout. `./run` calls this inside `.venv`."""

from fieldjudge.cli import main

if __name__ == "__main__":
    main()

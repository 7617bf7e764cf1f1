# The tools come from .venv, which `./run` makes, so that they are the versions that CI uses.
repos:
  - repo: local
    hooks:
      - {id: ruff, name: ruff, entry: .venv/bin/ruff check --fix, language: system, types: [python]}
      - {id: format, name: ruff format, entry: .venv/bin/ruff format, language: system, types: [python]}
      - {id: imports, name: import-linter, entry: .venv/bin/lint-imports, language: system, types: [python], pass_filenames: false}
      - {id: eslint, name: eslint, entry: .ci/lint-scripts, language: system, files: ^static/js/, pass_filenames: false}

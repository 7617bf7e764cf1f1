"""The event's registration sheet: its `columns`, its `rows`, the `tracks` that they name, and the `plan` to import."""

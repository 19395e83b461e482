"""Sheets and assignments, behind the commands `heatlib check`, `release` and `grade`."""

__all__: list[str] = []

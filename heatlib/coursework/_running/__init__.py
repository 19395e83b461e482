"""Run a student's notebook and judge its answers. `check` and `grade` both do it here."""

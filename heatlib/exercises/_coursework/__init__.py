"""Coursework: test a filled-in sheet, release an assignment, and grade what is handed in."""

"""Contributions in the books: their layers and schedules."""

"""The regulation as pure functions, and its dated data."""

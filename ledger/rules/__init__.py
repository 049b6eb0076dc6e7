"""The regulation as pure functions, and the vocabulary that they are written in."""

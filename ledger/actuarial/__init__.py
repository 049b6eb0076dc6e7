"""Member-level actuarial mathematics on NumPy arrays. Nothing here reads a file or a clock."""

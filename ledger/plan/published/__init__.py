"""What follows from figures being published: their rounding, and their units."""

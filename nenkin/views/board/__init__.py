"""What a board and the members are handed: the two-page summary, and the one-page notice."""

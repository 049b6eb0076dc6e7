"""Single values as people write them: numbers, dates, cells and fields."""

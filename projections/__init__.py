"""The read side: reports folded from a plan's events, and the SQL read models. Internal."""

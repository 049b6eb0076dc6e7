"""What each type of event does to the books."""

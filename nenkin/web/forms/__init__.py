"""An event's form: its layout, what the books say beside it, and the way from typed values to an event."""

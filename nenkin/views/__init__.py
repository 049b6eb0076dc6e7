"""Results laid out as tables, once, for the terminal, the pages and the exports alike."""

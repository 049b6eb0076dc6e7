"""The aggregate: `decide` may refuse a file, `evolve` never refuses an event."""

"""Each calculation on its own, with no database. They run the same code as the ledger's events."""

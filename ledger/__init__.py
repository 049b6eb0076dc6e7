"""The write side. Internal: programs use the `nenkin` package."""

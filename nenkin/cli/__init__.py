"""The `nenkin` command. It calls the public API and prints; it holds no arithmetic."""

"""The funding tests, and the decisions that follow them."""

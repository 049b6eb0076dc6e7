"""The four ways of spreading a contribution over time."""

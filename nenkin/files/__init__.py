"""Reading what users keep, and writing what they hand over."""

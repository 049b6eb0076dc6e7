"""What users state, and the envelope in which it is stored."""

"""What follows from memoranda: sign-offs, evidence, duties done, and the requirement of approval."""

"""What the formulas and the words between them say, and the refusals of what is ambiguous."""

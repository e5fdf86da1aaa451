"""What was left out, and what was read but probably means something else."""

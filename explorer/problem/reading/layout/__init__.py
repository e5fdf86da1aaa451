"""How a problem is set on a page: its labels and remarks, and where each formula starts and ends."""

"""Wolfe."""

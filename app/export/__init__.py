"""Figures and the report: the exports that need Qt to paint, but no window."""

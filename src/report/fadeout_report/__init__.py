"""Draws a fadeout result file as one HTML page."""

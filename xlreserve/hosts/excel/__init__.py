"""The Excel add-in: how it is built and installed, and the Python end of its bridge."""

CATEGORY = "Reserving"
"""Where the Function Wizard lists the functions."""

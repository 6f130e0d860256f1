"""The distribution of the discounted reserve, by every method, behind one interface."""

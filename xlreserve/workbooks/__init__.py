"""Reports, templates and charts: one layer of sheets over the worksheet functions."""

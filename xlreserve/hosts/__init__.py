"""The spreadsheets that the worksheet functions run in."""

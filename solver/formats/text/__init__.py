"""Bytes as lines, cells and tables, however an editor or a spreadsheet saved them."""

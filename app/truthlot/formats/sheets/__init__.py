"""Cells in rows and columns, as CSV and workbooks store them, whatever they mean."""

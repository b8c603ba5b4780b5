"""A document as cells whose meaning is known, and back: for our own workbook, and for the table on the page."""

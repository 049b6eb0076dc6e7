"""What is handed over: the workbook, the report, CSV, and the template to fill in."""

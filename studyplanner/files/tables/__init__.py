"""CSV and its relatives, and XLSX."""

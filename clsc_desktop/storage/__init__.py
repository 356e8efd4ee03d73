"""Files in and out: workbooks, CSV and the project file."""

"""Reading tables, and importing the files of other tools."""

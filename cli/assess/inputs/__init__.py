"""Reading tables: from a file to typed columns, in the stock's units."""

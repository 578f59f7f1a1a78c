"""Tables of links or nodes: delimited text, spreadsheets and matrices."""

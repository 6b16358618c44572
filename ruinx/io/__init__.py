"""Reading claim files and model expressions, and saving results."""

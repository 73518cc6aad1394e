"""A portfolio file is read, shown as it was understood, and stored only once staff confirm."""

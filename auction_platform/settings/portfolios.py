"""Portfolio uploads."""

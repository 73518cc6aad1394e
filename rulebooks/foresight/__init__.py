"""What an allocation would come to, worked out before the prices are known."""

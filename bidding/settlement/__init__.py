"""After the auction: payment, transfer, termination, and the proceeds of collateral."""

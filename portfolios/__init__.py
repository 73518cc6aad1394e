"""The defaulter's positions, their valuations, and the incentive pools that follow from them."""

"""The demo: invented institutions, simulated bidders, and shortcuts past people and clocks."""

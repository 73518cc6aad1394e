"""Drills: whole defaults, played by simulated members through the HTTP API of a throw-away site."""

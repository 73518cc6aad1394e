"""One file for each app. `tests/access/__init__.py` says how to add one."""

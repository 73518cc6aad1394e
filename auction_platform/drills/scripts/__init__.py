"""One module for each drill, with a function `play(drill)`. Underscores are typed as hyphens."""

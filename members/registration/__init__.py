"""An institution's application and changes (Annexes 16-1 and 16-2), and its own people."""

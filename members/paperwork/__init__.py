"""The annexes' forms: filled in, printed for the seal, uploaded, reviewed and approved."""

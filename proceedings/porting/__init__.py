"""Moving a defaulter's clients to new clearing members (Guidelines Art. 10-17)."""

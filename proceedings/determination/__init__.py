"""From a missed payment to its cure, or to permanent default (Guidelines Art. 5-9)."""

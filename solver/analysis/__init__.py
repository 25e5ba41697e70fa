"""One antenna at one frequency: its figures, its verdicts on masks, and what to warn of."""

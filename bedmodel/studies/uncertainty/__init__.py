"""How sure an answer is: its sources of error, samples of them, and what those show."""

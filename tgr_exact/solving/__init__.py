"""Which method decides which instance; the ladder of rungs; optimising, explaining and proving."""

"""Make the decks and the problem sheets."""

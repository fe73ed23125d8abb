"""Print the built site as one document."""

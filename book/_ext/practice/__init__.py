"""The practice page: its topics, their sets of numbers, and the links to them."""

from practice.catalogue import Topic, topics

__all__ = ["Topic", "topics"]

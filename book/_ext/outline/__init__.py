"""What the book holds: its pages, the route, the course plans and its addresses."""

"""Finding the cheapest design that passes, and bounding how much cheaper one could be."""

"""The verdict on one design. It shares no approximation with the search."""

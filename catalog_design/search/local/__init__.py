"""Finding good designs by steps from one design to another. Nothing here proves a bound."""

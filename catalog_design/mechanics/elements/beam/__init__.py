"""The plane Euler-Bernoulli beam, with plastic hinges at its check points."""

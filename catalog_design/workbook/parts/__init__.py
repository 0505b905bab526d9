"""Builds each part of a model from its sheet's records, and judges it.

A row with a fault is left out or keeps a NaN, so that the other rows can still be judged.
"""

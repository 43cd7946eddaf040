"""Experiments over many instances: complete tables of small cases, and batches."""

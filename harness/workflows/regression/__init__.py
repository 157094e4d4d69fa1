"""The rules of `diff`: what got worse between two results."""

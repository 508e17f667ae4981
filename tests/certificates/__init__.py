"""Proofs, by interval arithmetic, that the optima we publish are global. See docs/method.md."""

"""Approximate figures: a chain is refined until they hold still, and the last changes give their bounds."""

"""Exact solutions. They share the model with the engines, and nothing else."""

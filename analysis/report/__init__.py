"""Answers as documents, and documents as pages and files."""

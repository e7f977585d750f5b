"""The classical tables of reliability analysis, each as a DataFrame."""

"""Each command's answer as a document: its opening sentence, tables and plots."""

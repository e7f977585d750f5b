"""Users' text: decoding their files, and reading the quantities in them."""

"""The release's number, and that of the JSON that its commands print."""

VERSION = "0.1.0"
JSON_FORMAT = 1

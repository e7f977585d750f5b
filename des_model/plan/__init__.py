"""What both engines work from: time in ticks, logic as a circuit, and the kinds of event."""

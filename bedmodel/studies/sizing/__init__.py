"""The value of one input that meets a target."""

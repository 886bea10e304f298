"""The probability that scour undermines one pier, in a flood and in a lifetime."""

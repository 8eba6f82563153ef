"""What is sampled: the target gallery, the dartboard and the real models."""

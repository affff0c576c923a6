"""The studies of the book. Each returns a tidy DataFrame and draws nothing."""

"""The Scene, and the two ways to draw one: the browser player and the matplotlib still."""

"""One explorer a file, on one small base."""

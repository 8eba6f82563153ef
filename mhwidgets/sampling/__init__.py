"""The small core: targets, proposals, samplers, runs and diagnostics."""

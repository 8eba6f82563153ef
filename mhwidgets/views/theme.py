"""The colours. Each has one meaning throughout, and a tone for a light and for a dark page."""

# After Okabe and Ito's palette, which colour-blind readers can tell apart.
TONES: dict[str, tuple[str, str]] = {
    "sample": ("#0072b2", "#56b4e9"),  # draws, and whatever is estimated from them
    "proposal": ("#8e5fbf", "#c9a3f0"),  # what a candidate is drawn from
    "accepted": ("#008a64", "#2fd0a2"),
    "rejected": ("#d55e00", "#ff8f4d"),
    "extra": ("#b98000", "#f0c040"),  # a second method or quantity, beside "sample"
    "target": ("#222222", "#eeeeee"),  # the density sampled, and any exact answer
    "muted": ("#808080", "#999999"),  # burn-in, guides
    "text": ("#222222", "#eeeeee"),
    "grid": ("#d9d9d9", "#444444"),
    "paper": ("#ffffff", "#111111"),
    "chain0": ("#0072b2", "#56b4e9"),
    "chain1": ("#e69f00", "#f0c040"),
    "chain2": ("#cc79a7", "#e8a0c8"),
    "chain3": ("#4b3b96", "#9d8df0"),
    "chain4": ("#56b4e9", "#2f7fc0"),
    "chain5": ("#8c5a2b", "#c8966a"),
    "chain6": ("#6b8e23", "#a9c95a"),
    "chain7": ("#607080", "#b0bcc8"),
}


def chain_color(index: int) -> str:
    """The name of the colour for one of several chains, states or groups."""
    return f"chain{index % 8}"


def light(color: str) -> str:
    """The light-page tone of a named colour. A literal `#rrggbb` stands for itself."""
    return color if color.startswith("#") else TONES[color][0]

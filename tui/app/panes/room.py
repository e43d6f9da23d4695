"""Sharing lines or columns between two panes, by what each has to show."""


def share(total: int, need: int, other_need: int, had: int) -> int:
    """The first pane's part. It keeps what it `had` while that cuts neither pane short.

    Laying the screen out is slow, and borders that move at every step are hard to follow.
    """
    if need <= had <= total - other_need:
        return had
    return min(need, max(total // 2, total - other_need))

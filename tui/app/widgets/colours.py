"""What the terminal's named colours look like in a dark theme, a light one, and with NO_COLOR."""

from rich.terminal_theme import TerminalTheme

_Rgb = tuple[int, int, int]
# Red, green, yellow, blue, magenta and cyan.
_ON_DARK = [
    (255, 110, 110),
    (130, 215, 100),
    (240, 190, 80),
    (125, 165, 255),
    (225, 140, 240),
    (90, 210, 230),
]
_ON_LIGHT = [
    (185, 25, 25),
    (15, 110, 25),
    (145, 85, 0),
    (25, 70, 200),
    (145, 35, 165),
    (0, 105, 135),
]


def terminal_colours(is_dark: bool, has_colour: bool) -> TerminalTheme:
    """With no colour, all are the foreground: turned into greys, some would be unreadable."""
    dark: _Rgb = 18, 18, 18
    light: _Rgb = 224, 224, 224
    background, foreground = (dark, light) if is_dark else (light, dark)
    colours = (_ON_DARK if is_dark else _ON_LIGHT) if has_colour else [foreground] * 6
    return TerminalTheme(background, foreground, [dark, *colours, light])

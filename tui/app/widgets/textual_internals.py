"""All use of Textual's private names. An upgrade that breaks one fails this file's test."""

from textual._xterm_parser import XTermParser
from textual.content import Content
from textual.dom import DOMNode
from textual.events import Key
from textual.geometry import Region
from textual.widget import Widget


def bind(node: DOMNode, key: str, action: str) -> None:
    """Textual's public way binds keys for a whole class, and these are only known later."""
    node._bindings.bind(key, action, priority=True)


def keys_in(sent: str) -> list[Key]:
    """The keys in what a terminal has sent. Only Textual's own driver can reach its parser."""
    parser = XTermParser()
    events = [*parser.feed(sent), *parser.feed("")] if sent else []
    return [event for event in events if isinstance(event, Key)]


def paint_now(widget: Widget) -> None:
    """Textual would paint it with the next frame, once the other widgets are ready too."""
    screen = widget.screen
    if screen.is_active and widget.is_mounted:
        screen._compositor.update_widgets({widget})
        widget.app._display(screen, screen._compositor.render_update())


def set_border_text(widget: Widget, text: str, is_below: bool = False) -> None:
    """Textual's own setters would paint the whole widget again, and not just that edge."""
    setattr(widget, "_border_subtitle" if is_below else "_border_title", Content(text) or None)
    if widget.is_mounted:
        (left, top), (width, height) = widget.gutter.top_left, widget.outer_size
        widget.refresh(Region(-left, is_below * (height - 1) - top, width, 1))

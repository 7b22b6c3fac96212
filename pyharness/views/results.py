"""A user's result as a page of its own, or in a notebook."""

from pyharness.model.drawable import Drawable
from pyharness.model.result import Result
from pyharness.model.trace import Trace, trace_of
from pyharness.thesis.closing import explained_trace
from pyharness.thesis.printer import program_listing
from pyharness.thesis.running import Run, record_of
from pyharness.views.labels import PROGRAM_NAMES, counted, value_text
from pyharness.views.pictures import svg
from pyharness.views.rendering import render
from pyharness.views.stepping import stepper


def tree_of(result: Drawable) -> Trace | None:
    """The trace to draw: that of a 1975 run names the rule that closed each node."""
    return explained_trace(result) if isinstance(result, Run) else trace_of(result)


def page(result: Drawable, trace: Trace, problem: str | None, method: str | None) -> str:
    """The stepping view, with the listing if the result has one."""
    record = record_of(result) if isinstance(result, Run) else None
    view = stepper(trace, None if record is None else program_listing(record), record=record)
    shows_x_prime = record and record.settings.program == "balas" and any(record.deck.complemented)
    title = _title(method or _method(result), problem)
    return render(
        "tree.html", title=title, view=view, shows_x_prime=shows_x_prime, **_caption(result)
    )


def for_notebook(result: Drawable, form: str) -> str | None:
    """The tree as `svg`, or the answer above it as `html`, with no script: it might not be run."""
    trace = tree_of(result)
    picture = None if trace is None else svg(trace)
    return (
        picture if form == "svg" else render("notebook.html", picture=picture, **_caption(result))
    )


def _title(method: str | None, problem: str | None) -> str:
    """Such as `SEP: search tree of thesis.deck`."""
    subject = f"{method}: search tree" if method else "Search tree"
    return f"{subject} of {problem}" if problem else subject


def _method(result: Drawable) -> str | None:
    """A bare trace does not know what made it, and nor does the result of a `Search`."""
    if isinstance(result, Run):
        settings = record_of(result).settings
        mode = " with its defects mended" if settings.corrected else ""
        mode += " with its conjectured page" if settings.conjectured else ""
        return PROGRAM_NAMES[settings.program] + mode
    return f"Method {result.method}" if isinstance(result, Result) else None


def _caption(result: Drawable) -> dict[str, object]:
    """The kinds of result share these names, but no class."""
    if isinstance(result, Trace):
        return {"summary": counted(len(result.nodes), "node"), "notes": ()}
    status, stop, objective, nodes, notes = (
        getattr(result, name, None)
        for name in ("status", "stopped_by", "objective", "nodes", "notes")
    )
    parts = [f"{status} (stopped by {stop})" if stop else f"{status}"]
    parts += [] if objective is None else [f"objective {value_text(objective)}"]
    size = (len(result.rows), "iteration") if isinstance(result, Run) else (nodes or 0, "node")
    return {"summary": ", ".join([*parts, counted(*size)]), "notes": notes or ()}

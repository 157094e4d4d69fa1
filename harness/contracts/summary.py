"""How a plug-in describes itself."""


def summary_of(plugin: object) -> str:
    """The first paragraph of its docstring, on one line."""
    return " ".join((plugin.__doc__ or "").strip().partition("\n\n")[0].split())

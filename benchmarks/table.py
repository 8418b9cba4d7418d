"""Prints results as Markdown, as the docs hold them."""


class Table:
    """Rows, each with an optional target that is met or not."""

    def __init__(self, title, *columns):
        """Print the heading."""
        self.all_met = True
        print(f"\n## {title}\n\n| {' | '.join(columns)} | Target |\n{'|---' * (len(columns) + 1)}|")

    def row(self, *cells, target="", met=True):
        """Print a row."""
        self.all_met &= bool(met)
        verdict = f"{target}: {'met' if met else 'NOT MET'}" if target else ""
        print(f"| {' | '.join(map(str, cells))} | {verdict} |", flush=True)

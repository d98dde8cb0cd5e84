"""One file for each group of targets. Each has `rows()`, which measures them.

A file is a section of docs/performance.md. Its docstring is the section's text: a title with no full stop, an
empty line, and the method and limits in Markdown. A file with `EXPERIMENT = "page.md#heading"` is instead an
experiment, whose figures stand on that page: the performance page links there.
"""

# Of the sections. Any others follow, by name.
ORDER = (
    "reduction",
    "large_level",
    "circuits",
    "simulator",
    "gadgets",
    "netlists",
    "proofs",
    "proof_checking",
    "statics_speed",
    "statics_margins",
    "repair",
    "support",
    "relations",
    "closure",
    "networks",
    "generators",
    "viewer",
    "batches",
    "lateness",
    "refusals",
    "growth",
)

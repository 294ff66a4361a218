"""The paper's three studies and our own, a folder each: system, figures and claims."""

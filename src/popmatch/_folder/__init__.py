"""One folder that holds a coordinator's work, as plain files. docs/folder.md describes it."""

__version__ = "0.1.0"

#: Of the JSON file of a matching.
MATCHING_VERSION = 1

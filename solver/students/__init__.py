"""From a roster to stops: locating homes, deciding who walks, and placing the stops."""

"""The same work as rmcore does, written as well as we can in other tools."""

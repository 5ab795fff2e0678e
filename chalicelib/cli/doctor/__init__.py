"""Trying a running station as its users would, and saying how to mend what fails."""

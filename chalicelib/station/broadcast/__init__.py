"""Joins the air log to programs and the weekly show, none of which knows of the others.

All of it is jobs that react to their events, so it offers no names. Each job reads how things
stand and makes them agree, so that jobs may run twice, late, or in any order.
"""

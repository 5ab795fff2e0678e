"""Putting a station on AWS, and taking it off.

CloudFormation makes everything but the functions and the two APIs, which are Chalice's. All that
is known about a stage is kept in SSM, so no computer is special, and each step looks at what
exists before it acts, so a deploy that failed is mended by running it again.
"""

"""The whole stack on one machine, in one process. Never imported on Lambda.

The station's code runs unchanged and makes its usual botocore calls; they are answered here
before they reach a network. So the only open port is the gateway's.
"""

"""The policies, one file an idea.

The functions inside these files are there to be read and stepped through. Only the classes that
`probing_lab` exports are public.
"""

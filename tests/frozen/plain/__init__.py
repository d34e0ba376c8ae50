"""Slow decoders that follow the format pages in docs/ line by line.

They show that those pages are enough, and are a second opinion on the library.
"""

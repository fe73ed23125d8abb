"""The Python behind the page "Try your triangle". It runs in the reader's browser.

``fields`` describes the form, ``wording`` puts the library's messages in its terms, and ``steps``
is what the worker calls. ``try_page.py`` puts the form and this package into the site.
"""

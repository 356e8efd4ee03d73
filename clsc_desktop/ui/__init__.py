"""All that is drawn: the window, its pages and charts, and the PDF.

Beside the folders is what all of them share, such as the theme and the number formats.
"""

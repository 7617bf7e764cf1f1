"""The formula language. One text gives a line's points, its formula on the rules page and its working on the sheet.

`declare` is what a rulebook uses. Formulas are parsed, never run as Python.
"""

"""Files as people save them, whatever they hold.

text         any encoding
table        CSV, as spreadsheets read and write it
destination  checks on where results will go
share        the files that ship beside the code
"""

"""Files as people save them, whatever they hold.

text         any encoding
table        CSV, as spreadsheets read and write it
yaml_text    YAML, within limits
map_file     a map_server YAML file and its image
destination  checks on where results will go
share        the files that ship beside the code
"""

"""Mark a class: `heatlib grade`.

files        lists what came back, in folders and zips
names        reads a name from a file's, and finds it on the list
submissions  gives each file to a student
scripts      chooses the one that counts
provenance   says where a notebook came from
runs         runs them all, on every core, and keeps what is done
rows         turns each run into marks
tables       writes marks.csv and marks.xlsx
feedback     writes the notebook that a student gets back
"""

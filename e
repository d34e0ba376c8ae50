bitfloor: f.txt: no integers were found; it is empty, but for 2 titles

# Draws a figure from the rows of its .tsv file. `bitfloor report` writes this script beside each figure, below
# that figure's settings. After editing either file, redraw the figure by running this in their folder:
#
#     gnuplot -d NAME.gp
#
# A row is: kind, panel, x, y, x2, y2, colour, style, text. Panels count from 1 and use the units of their axes.
# Panel 0 is the page, in pixels from the top left; all text is drawn there, so that no axis can clip it.

data = name.".tsv"
# The program passes a temporary name for the pictures, and renames them once they are complete.
stem = ARGC > 0 ? ARG1 : name

set encoding utf8
set datafile separator tab
set datafile commentschars "#"

# Returns the row's x if the row is of this kind and in the current panel. Otherwise NaN makes gnuplot skip the row.
x_of(kind) = strcol(1) eq kind && $2 == panel ? $3 : NaN

tiny_font = "Arial,9.5"
small_font = "Arial,11"
normal_font = "Arial,12"

# A macro that plots every kind of row but text. The font sizes above must match harness/figures/style.c.
shapes = 'data using (x_of("box")):4:3:5:4:6:7 with boxxyerror fill solid noborder lc rgb variable, \
    data using (x_of("leader")):4:($5 - $3):($6 - $4):7 with vectors nohead lw 0.7 lc rgb variable, \
    data using (x_of("dotted")):4:($5 - $3):($6 - $4):7 with vectors nohead lw 1.3 dt (2, 4) lc rgb variable, \
    data using (x_of("dashed")):4:($5 - $3):($6 - $4):7 with vectors nohead lw 1.3 dt (5, 4) lc rgb variable, \
    data using (x_of("line")):4:($5 - $3):($6 - $4):7 with vectors nohead lw 1.5 lc rgb variable, \
    data using (x_of("thick")):4:($5 - $3):($6 - $4):7 with vectors nohead lw 2.6 lc rgb variable, \
    data using (x_of("speck")):4:8:7 with points pt variable ps 0.7 * point_size lw 1 lc rgb variable, \
    data using (x_of("point")):4:8:7 with points pt variable ps point_size lw 1.3 lc rgb variable, \
    data using (x_of("large")):4:8:7 with points pt variable ps 1.4 * point_size lw 2 lc rgb variable'

do for [format in formats] {
    if (format eq "svg") {
        set terminal svg size width, height font normal_font noenhanced background paper
        point_size = 0.8
        bold = "Arial Bold"
    } else {
        set terminal pngcairo size 2 * width, 2 * height font normal_font fontscale 1.5 linewidth 2 dashlength 3 \
            noenhanced background paper
        point_size = 2.3
        bold = "Arial:Bold"
    }
    small_bold = bold.",11"
    large_bold = bold.",16"
    set output stem.".".format
    set multiplot
    unset key

    set border 3 lc rgb faint
    set tics out nomirror scale 0.4, 0 font small_font textcolor rgb faint
    set grid xtics ytics back lt 1 lw 0.8 lc rgb rule
    set clip two
    do for [panel = 1 : panels] {
        unset logscale y
        unset nonlinear y
        eval x_axis
        eval y_axes[panel]
        set margins at screen left / width, at screen right / width, \
                    at screen 1 - bottoms[panel] / height, at screen 1 - tops[panel] / height
        plot @shapes
    }

    # The page goes on top of the panels.
    panel = 0
    unset border
    unset tics
    unset grid
    unset logscale
    unset nonlinear y
    set margins at screen 0, at screen 1, at screen 0, at screen 1
    plot [0 : width] [height : 0] @shapes, \
        data using (x_of("title")):4:9:7 with labels left font large_bold textcolor rgb variable, \
        data using (x_of("note")):4:9:7 with labels left font normal_font textcolor rgb variable, \
        data using (x_of("label")):4:9:7 with labels left font small_font textcolor rgb variable, \
        data using (x_of("small")):4:9:7 with labels left font tiny_font textcolor rgb variable, \
        data using (x_of("strong")):4:9:7 with labels left font small_bold textcolor rgb variable, \
        data using (x_of("right")):4:9:7 with labels right font small_font textcolor rgb variable, \
        data using (x_of("centre")):4:9:7 with labels center font small_font textcolor rgb variable, \
        data using (x_of("badge")):4:9:7 with labels center font small_bold textcolor rgb variable, \
        data using (x_of("upright")):4:9:7 with labels left rotate by 90 font small_font textcolor rgb variable, \
        data using (x_of("slanted")):4:9:7 with labels left rotate by 40 font small_font textcolor rgb variable
    unset multiplot
    unset output
}

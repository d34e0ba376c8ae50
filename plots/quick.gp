# Draws one dataset straight from a result file, without the program. For example,
#
#     gnuplot -d -c plots/quick.gp results/latest/results.csv sparse:lists=8 look
#
# writes look.svg and look.png: bits per value, both speeds, size against decode speed, and ratio in all datasets.

if (ARGC != 3) { print "usage: gnuplot -d -c quick.gp RESULTS.CSV DATASET OUTPUT"; exit status 2 }
dataset = ARG2

# gnuplot cuts a quoted CSV field at its first comma, so awk turns the commas between fields into tabs.
escaped(path) = (at = strstrt(path, "'"), at ? path[1:at - 1]."'\\''".escaped(path[at + 1:]) : path)
results = "< awk -F '\"' -v OFS= '{ for (i = 1; i <= NF; i += 2) gsub(/,/, \"\\t\", $i); print }' < '".escaped(ARG1)."'"

set encoding utf8
set datafile separator tab
set datafile columnheaders
set datafile commentschars ""

# A gnuplot function needs an argument, so these take one that they do not use.
ok(row) = strcol("status") eq "ok"
chosen(row) = ok(row) && (strcol("dataset") eq dataset || strcol("dataset") eq "'".dataset)
timed(row) = chosen(row) && strcol("decode_mints") ne ""

codecs = speeds = 0
stats results using (chosen(0) ? (codecs = codecs + 1, speeds = speeds + timed(0), \
                                  bound = column("bound_bits") / column("count"), width = column("width")) : 0) nooutput
if (codecs == 0) { print "the file has no result that is ok for that dataset"; exit status 2 }
if (speeds == 0) { print "the dataset has no speeds, so only sizes are drawn" }

# The oldest result files have no assumptions, so the header is checked for that column first.
heading = dataset
was_sorted = 0
if (strstrt(system("head -n 1 '".escaped(ARG1)."'"), "assumptions")) {
    stats results using (was_sorted = was_sorted || chosen(0) && strstrt(strcol("assumptions"), "The order of the values") == 1) nooutput
}
if (was_sorted) { heading = dataset." (had to be sorted: these sizes cannot restore the order; see --keep-order)" }

ink = "#0072B2"
other_ink = "#D55E00"
height = 2 * (160 + 18 * codecs)

do for [format in "svg png"] {
    if (format eq "svg") {
        set terminal svg size 1200, height font "Arial,12" noenhanced background "white"
    } else {
        set terminal pngcairo size 1200, height font "Arial,9" noenhanced
    }
    set output ARG3.".".format
    set multiplot layout 2, 2 title heading noenhanced
    set border 3
    set tics nomirror scale 0.5
    set grid xtics lt 1 lc "#E5E5E5"
    set rmargin 6
    set key top right
    set yrange [codecs + 0.7 : -1]

    set title "Bits per value (less is better)"
    unset logscale
    set xrange [0 : 1.5 * width]
    plot row = 0, results using (0):(chosen(0) ? row = row + 1 : NaN):(0):"bits_per_int":(row - 0.3):(row + 0.3) \
                         :ytic(chosen(0) ? strcol("codec") : NaN) with boxxyerror fill solid noborder lc rgb ink notitle, \
         "+" using (bound):(-1):(0):(codecs + 1.7) every ::0::0 with vectors nohead lc "black" title "floor (entropy bound)"

    set xrange [*:*]
    set logscale x
    if (speeds > 0) {
        set title "Millions of values per second (more is better)"
        plot row = 0, results using "encode_mints":(timed(0) ? row = row + 1 : NaN) \
                             :ytic(timed(0) ? strcol("codec") : NaN) with points pt 6 lc rgb other_ink title "encode", \
             row = 0, results using "decode_mints":(timed(0) ? row = row + 1 : NaN) with points pt 7 lc rgb ink title "decode"
    }

    set yrange [*:*] noreverse
    set ytics auto
    if (speeds > 0) {
        set title "Bits per value against decode speed (lower right is better)"
        set offsets graph 0.05, graph 0.2, graph 0.05, graph 0.05
        plot results using "decode_mints":(timed(0) && column("bits_per_int") < 1.5 * width ? column("bits_per_int") : NaN) \
                           :"codec" with labels left point pt 7 lc rgb ink offset 0.5, 0 notitle, \
             bound lc "black" title "floor (entropy bound)"
        unset offsets
    }

    set title "Ratio of each codec in every dataset (more is better)"
    set offsets 0, 0, 0.7, 0.7
    set yrange [*:*] reverse
    plot row = 0, last = "", results using (ok(0) ? column("ratio") : NaN) \
                                           :(row = row + (strcol("dataset") ne last), last = strcol("dataset"), row) \
                                           :ytic(strcol("dataset")) with points pt 6 lc rgb ink notitle
    unset offsets
    unset multiplot
}

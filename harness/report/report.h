/* report.md and report.html. */
#ifndef BITFLOOR_REPORT_H
#define BITFLOOR_REPORT_H

#include "harness/figures/figure.h"

/* Claims are tested on all the results, whichever are shown. `missing` names shards that are not there, or is
 * NULL. */
bool write_report(const char *folder, cells all, cells shown, const gallery *drawn, const char *missing);

#endif

/* report.md and report.html. */
#ifndef BITFLOOR_REPORT_H
#define BITFLOOR_REPORT_H

#include "harness/figures/figure.h"

/* `missing` names shards that are not there, or is NULL. */
bool write_report(const char *folder, cells all, const gallery *drawn, const char *missing);

#endif

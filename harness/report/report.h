/* report.md and report.html. */
#ifndef BITFLOOR_REPORT_H
#define BITFLOOR_REPORT_H

#include "harness/figures/figure.h"

/* What a report is made from. */
typedef struct {
    const char *folder;
    const result_set *all; /* the published claims are tested on all results, whichever are shown */
    ranking_list shown;
    const gallery *drawn;
    const char *missing; /* a clause that names the missing shards, or NULL */
    double bandwidth;    /* for the advice, in bytes per second; 0 for the bandwidth of the run */
} report_request;

bool write_report(const report_request *request);

#endif

/* What `bitfloor report` writes and prints, apart from the figures. */
#ifndef BITFLOOR_REPORT_H
#define BITFLOOR_REPORT_H

#include "harness/figures/figure.h"

/* What a report is made from. */
typedef struct {
    const char *folder;            /* from --out; it exists */
    const result_set *all_results; /* the published claims are tested on all results, whichever are shown */
    ranking_list shown;            /* the results that --codec and --dataset leave */
    const figure_gallery *gallery;
    const char *missing_shards; /* a clause that names them, or NULL */
    double bandwidth;           /* for the advice, in bytes per second; 0 for the bandwidth of the run */
} report_request;

/* Saves report.md and report.html. Fails if they cannot be written. */
bool write_report(const report_request *request);

/* Prints one screenful: the codec to ship and the smallest codec for each dataset, and any codec that
 * failed. */
void print_answers(FILE *out, const report_request *request);

#endif
